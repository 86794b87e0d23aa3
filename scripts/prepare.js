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
  node('scripts/build.js');
  node('dist/scripts/declarations.js');
}
