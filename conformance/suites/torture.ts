/** GCC's self-checking C programs: each that passes under QEMU must exit with 0 on both engines. */
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { builtGuests } from '../guest-programs';
import { ENGINES, runBare } from '../run-bare';
import type { Case } from '../suite';

const KNOWN_DIFFERENCES: Record<string, string | undefined> = {};

export function cases(): Case[] {
  const folder = builtGuests('torture');
  const programs = readdirSync(folder).filter((file) => file.endsWith('.elf'));
  return programs.flatMap((file) =>
    ENGINES.map((engine) => ({
      name: `${file} on the ${engine}`,
      knownDifference: KNOWN_DIFFERENCES[basename(file, '.elf')],
      check: async () => void (await runBare(join(folder, file), ['--engine', engine])),
    })),
  );
}
