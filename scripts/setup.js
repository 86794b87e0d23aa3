// Makes a checkout ready to run: installs the dependencies if they are missing or stale, then builds.
const { spawnSync } = require('node:child_process');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

/** @returns {boolean} whether each direct dependency is installed at its locked version. */
function dependenciesAreCurrent() {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every((name) => {
    const manifest = join(root, 'node_modules', name, 'package.json');
    if (!existsSync(manifest)) return false;
    return JSON.parse(readFileSync(manifest, 'utf8')).version === packages[`node_modules/${name}`].version;
  });
}

// `npm ci` builds too, through the prepare script. Its chatter goes to standard error, out of a program's way.
const install = 'npm ci --no-audit --no-fund --include=dev --global=false --prefix .';
const command = dependenciesAreCurrent() ? 'node scripts/build.js' : install;
const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
process.exit(status ?? 1);
