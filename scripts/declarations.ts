/** Writes the type declarations of the package's exports. It is slow, so the ordinary build leaves it out. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packageRoot } from '../common/paths';
import { sourcesUnder, whenChanged } from './stale';

const config = join(packageRoot, 'tsconfig.types.json');
const compiler = join(packageRoot, 'node_modules/typescript/bin/tsc');

void whenChanged(
  'declarations',
  [config, ...sourcesUnder('sdk', '.ts'), ...sourcesUnder('common', '.ts')],
  () => {
    execFileSync(process.execPath, [compiler, '-p', config], { stdio: 'inherit' });
  },
);
