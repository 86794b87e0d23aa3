// npm runs this when it installs, packs or links the package: it builds, and writes the SDK's type declarations.
const { execFileSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

/** @param {string[]} args */
function node(...args) {
  execFileSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
}

// A packed copy is built already, and lacks the sources.
if (existsSync(join(root, 'services'))) {
  // `npx coylab` and `npm link` come here in a fresh clone without installing its dependencies.
  node(existsSync(join(root, 'node_modules/typescript')) ? 'scripts/build.js' : 'scripts/setup.js');
  node('dist/scripts/declarations.js');
}
