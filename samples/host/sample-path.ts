import { dirname, join } from 'node:path';

/** The source of a sample, wherever the package is installed. */
export function samplePath(name: string): string {
  return join(dirname(require.resolve('coyotos-lab/package.json')), 'samples', name);
}
