/** Finds an opword in the instruction table. */
import type { Emitter } from './codegen/emitter';
import { EMAC_INSTRUCTIONS } from './emac/instructions';
import { FPU_INSTRUCTIONS } from './fpu/instructions';
import type { AccessSize } from './host-memory';
import { type GeneratedInstruction, type Instruction, isGenerated } from './instruction';
import { integerInstructions } from './integer-instructions';
import { extensionBytes, modeOf } from './modes';
import { type BoundOperand, ImpliedMode, type Operand, Place } from './operands';
import { systemInstructions } from './system-instructions';

/** The one table behind the decoder, the interpreter, the translator and the disassembler. */
export const instructionTable: readonly Instruction[] = [
  ...integerInstructions,
  ...systemInstructions,
  ...FPU_INSTRUCTIONS,
  ...EMAC_INSTRUCTIONS,
];

/** A row with a mode chosen for each operand. */
export interface Form {
  readonly row: Instruction;
  readonly operands: readonly BoundOperand[];
  /** In bytes. A row that TypeScript carries out fetches its own extension words, so counts as 2. */
  readonly length: number;
}

function bind(row: GeneratedInstruction, modes: readonly number[]): Form {
  let length = row.secondWord ? 4 : 2;
  const operands = row.operands.map((operand, index) => {
    const [mode, size, offset] = [modes[index], (operand.size ?? row.size ?? 4) as AccessSize, length];
    if (mode === ImpliedMode.RELATIVE) length += size;
    else if (mode < ImpliedMode.QUICK) length += extensionBytes(mode, size);
    return { operand, mode, size, offset };
  });
  return { row, operands, length };
}

function modeChoices([first, ...rest]: readonly Operand[]): number[][] {
  if (!first) return [[]];
  const choices: number[][] = [];
  for (const others of modeChoices(rest)) {
    for (let modes = first.modes; modes !== 0; modes &= modes - 1) choices.push([modes & -modes, ...others]);
  }
  return choices;
}

const patterns = instructionTable.map((row) => {
  const bits = row.bits.replaceAll(' ', '');
  if (bits.length !== 16) throw new Error(`${row.name} has a pattern of ${bits.length} bits`);
  return {
    row,
    mask: parseInt(bits.replace(/[01]/g, '1').replace(/[^1]/g, '0'), 2),
    match: parseInt(bits.replace(/[^1]/g, '0'), 2),
    forms: isGenerated(row)
      ? modeChoices(row.operands).map((modes) => bind(row, modes))
      : [{ row, operands: [], length: 2 }],
  };
});

export const allForms: readonly Form[] = patterns.flatMap(({ forms }) => forms);

/** Every form that claims an opword. */
export function matchingForms(opword: number): Form[] {
  const found: Form[] = [];
  for (const { row, mask, match, forms } of patterns) {
    if ((opword & mask) !== match) continue;
    if (!isGenerated(row) && row.modes !== undefined && !(row.modes & modeOf(opword))) continue;
    const form = forms.find(({ operands }) =>
      operands.every(({ operand, mode }) => !operand.select || operand.select(opword) === mode),
    );
    if (form) found.push(form);
  }
  return found;
}

const decoded = new Array<Form | null | undefined>(0x10000);

/** Null if the opword is no instruction. */
export function decode(opword: number): Form | null {
  let form = decoded[opword];
  if (form === undefined) {
    const forms = matchingForms(opword);
    form = decoded[opword] = forms.find(({ row }) => row.overrides) ?? forms[0] ?? null;
  }
  return form;
}

/** Runs a generated form's semantics against an emitter. */
export function emitForm(op: Emitter, row: GeneratedInstruction, form: Form): void {
  row.emit(op, ...form.operands.map((operand) => new Place(op, operand)));
}
