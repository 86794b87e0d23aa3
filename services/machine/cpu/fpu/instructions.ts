// The FPU's rows of the instruction table.
import { Cacr, FpFrame, Vector } from '../../../../common/definitions/mcf5485';
import { hex } from '../../../../common/hex';
import type { Execution, HostInstruction, InstructionText } from '../host-instruction';
import type { GeneratedInstruction, Instruction } from '../instruction';
import { Mode, REGISTER, SIMPLE } from '../modes';
import { effective, relative } from '../operands';
import {
  BLOCK_MODES,
  CommandClass,
  commandClass,
  CONTROL_REGISTERS,
  FORMATS,
  isListed,
  isSupported,
  OPERATIONS,
  opmode,
  PREDICATE_NAMES,
  registerField,
  specifier,
} from './encoding';
import { restoreState, saveState } from './exceptions';
import { runBranch, runGeneral } from './execute';
import * as generated from './generated';

function formatGeneral(text: InstructionText, opword: number): string | undefined {
  const command = text.word();
  if (!isSupported(opword, command)) return undefined;
  const register = `%fp${registerField(command)}`;
  const operation = OPERATIONS[opmode(command)];
  const destination = operation?.compute || operation?.dyadic ? `,${register}` : '';
  const { suffix, bytes = 4 } = FORMATS[specifier(command)] ?? {};
  const control = `%${CONTROL_REGISTERS[specifier(command)]}`;
  const list =
    [0, 1, 2, 3, 4, 5, 6, 7].flatMap((n) => (isListed(command, n) ? `%fp${n}` : [])).join('/') || '#0';
  switch (commandClass(command)) {
    case CommandClass.REGISTER:
      return `${operation?.name}.d %fp${specifier(command)}${destination}`;
    case CommandClass.LOAD:
      return `${operation?.name}.${suffix} ${text.operand(opword, bytes)}${destination}`;
    case CommandClass.STORE:
      return `fmove.${suffix} ${register},${text.operand(opword, bytes)}`;
    case CommandClass.LOAD_CONTROL:
      return `fmove.l ${text.operand(opword, 4)},${control}`;
    case CommandClass.STORE_CONTROL:
      return `fmove.l ${control},${text.operand(opword, 4)}`;
    case CommandClass.LOAD_MULTIPLE:
      return `fmovem.d ${text.operand(opword, 8)},${list}`;
    default:
      return `fmovem.d ${list},${text.operand(opword, 8)}`;
  }
}

function formatBranch(text: InstructionText, opword: number, suffix: string, displacement: number): string {
  const predicate = opword & 0x1f;
  if (predicate === 0 && displacement === 0 && suffix === 'w') return 'fnop';
  return `fb${PREDICATE_NAMES[predicate]}.${suffix} ${hex(text.address + 2 + displacement, 1)}`;
}

const signedWord = (word: number): number => (word << 16) >> 16;

const rows: (HostInstruction | (Omit<GeneratedInstruction, 'run'> & HostInstruction))[] = [
  {
    name: 'FPU general',
    bits: '1111 0010 00 eeeeee',
    secondWord: true,
    operands: [effective(REGISTER | SIMPLE | Mode.PC_DISPLACEMENT)],
    emit: generated.general,
    run: runGeneral,
    format: formatGeneral,
  },
  {
    name: 'FBcc.W',
    bits: '1111 0010 100 ccccc',
    operands: [relative(2)],
    flow: 'branch',
    emit: generated.branch,
    run: (cpu, opword) => runBranch(cpu, opword, signedWord(cpu.fetch16())),
    format: (text, opword) => formatBranch(text, opword, 'w', signedWord(text.word())),
  },
  {
    name: 'FBcc.L',
    bits: '1111 0010 110 ccccc',
    operands: [relative(4)],
    flow: 'branch',
    emit: generated.branch,
    run: (cpu, opword) => runBranch(cpu, opword, cpu.fetch32()),
    format: (text, opword) => formatBranch(text, opword, 'l', text.long()),
  },
  {
    name: 'FSAVE',
    bits: '1111 0011 00 eeeeee',
    modes: BLOCK_MODES,
    privileged: true,
    run: (cpu, opword) => saveState(cpu, cpu.effectiveAddress(opword, FpFrame.SIZE)),
    format: (text, opword) => `fsave ${text.operand(opword, FpFrame.SIZE)}`,
  },
  {
    name: 'FRESTORE',
    bits: '1111 0011 01 eeeeee',
    modes: BLOCK_MODES | Mode.PC_DISPLACEMENT,
    privileged: true,
    run: (cpu, opword) => restoreState(cpu, cpu.effectiveAddress(opword, FpFrame.SIZE)),
    format: (text, opword) => `frestore ${text.operand(opword, FpFrame.SIZE)}`,
  },
];

/** While CACR[DF] is set, the core behaves as if it had no FPU. */
export const FPU_INSTRUCTIONS: readonly Instruction[] = rows.map((row) => ({
  ...row,
  run: (cpu: Execution, opword: number) => {
    if (cpu.registers.cacr & Cacr.DF) cpu.raise(Vector.LINE_F);
    row.run(cpu, opword);
  },
}));
