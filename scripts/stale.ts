import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtPath, packageRoot } from '../common/paths';

/** The files under a folder of the package whose names end in `suffix`, as sorted absolute paths. */
export function sourcesUnder(folder: string, suffix: string): string[] {
  const base = join(packageRoot, folder);
  if (!existsSync(base)) return [];
  return readdirSync(base, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(suffix))
    .sort()
    .map((name) => join(base, name));
}

/** Does a build step's work unless it has already succeeded on the same inputs. */
export async function whenChanged(
  step: string,
  inputs: string[],
  work: () => void | Promise<void>,
): Promise<void> {
  const hash = createHash('sha256');
  for (const input of inputs) hash.update(input).update(readFileSync(input));
  const digest = hash.digest('hex');
  const digestFile = builtPath('scripts', 'digests', step);
  if (existsSync(digestFile) && readFileSync(digestFile, 'utf8') === digest) return;
  await work();
  mkdirSync(builtPath('scripts', 'digests'), { recursive: true });
  writeFileSync(digestFile, digest);
}
