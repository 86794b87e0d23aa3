import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../../common/paths';
import type { Sample } from './protocol';

const FOLDER = join(packageRoot, 'samples');
const IMPORTS_A_FILE = /from '\./;

/** The TypeScript samples that are one file each, as the editor's programs must be. */
export function readSamples(): Sample[] {
  return readdirSync(FOLDER)
    .filter((name) => name.endsWith('.ts'))
    .map((name) => ({ name, text: readFileSync(join(FOLDER, name), 'utf8') }))
    .filter(({ text }) => !IMPORTS_A_FILE.test(text));
}
