import { join } from 'node:path';
import { EndReason } from '../../common/definitions/program';
import { compileC } from '../../sdk/c';
import type { SystemProgram } from '../support/system';

export const sourceOf = (name: string): string => join(__dirname, 'programs', `${name}.c`);
export const sampleOf = (name: string): string => join(__dirname, '..', '..', 'samples', `${name}.c`);
export const build = (name: string, ...flags: string[]): Promise<Uint8Array> =>
  compileC(sourceOf(name), { flags });

export function expectSuccess({ stderr, ending }: SystemProgram): void {
  expect({ stderr, ending }).toMatchObject({ stderr: '', ending: { reason: EndReason.EXITED, code: 0 } });
}
