/** The integer rows of the instruction table: ISA_B with hardware divide. */
import * as x from './codegen/expressions';
import { CONDITION_NAMES } from './codegen/flags';
import type { AccessSize } from './host-memory';
import { type GeneratedInstruction, secondWord, type Semantics } from './instruction';
import { ANY, ANY_DATA, CONTROL, EXTENDED, MEMORY, Mode, REGISTER, SIMPLE, WRITABLE_DATA } from './modes';
import {
  addressRegister,
  dataRegister,
  effective,
  immediate,
  moveDestination,
  named,
  type Operand,
  quick,
  relative,
} from './operands';
import * as arithmetic from './semantics/arithmetic';
import * as flow from './semantics/flow';
import * as logic from './semantics/logic';
import * as moves from './semantics/moves';
import { registerList, registerName } from './syntax';

type Row = GeneratedInstruction;

const SUFFIX = { 1: 'b', 2: 'w', 4: 'l' } as const;
const SIZE_BITS = { 1: '00', 2: '01', 4: '10' } as const;
const MOVE_SIZE_BITS = { 1: '01', 2: '11', 4: '10' } as const;

function row(name: string, bits: string, operands: Operand[], emit: Semantics, more?: Partial<Row>): Row {
  return { name, bits, operands, emit, ...more };
}

/** Makes rows for several sizes, and adds each size and its suffix to them. */
function sized(sizes: AccessSize[], rows: (size: AccessSize) => Row[]): Row[] {
  return sizes.flatMap((size) =>
    rows(size).map((each) => ({ ...each, size, name: `${each.name}.${SUFFIX[size]}` })),
  );
}

/** An address register has no byte. */
const forSize = (modes: number, size: AccessSize): number =>
  size === 1 ? modes & ~Mode.ADDRESS_REGISTER : modes;

const Dx = dataRegister(9);
const Dy = dataRegister(0);
const Ax = addressRegister(9);
const Ay = addressRegister(0);
const ccr = named(() => '%ccr');
const list = named((words) => registerList(Number(secondWord(words))));
const signedByte = quick((opword) => x.signExtend(opword, 1));
const oneToEight = quick((opword) => x.add(x.and(x.subtract(x.shiftRight(opword, 9), 1), 7), 1));
const minusOneToSeven = quick((opword) => x.select(x.field(opword, 9, 3), x.field(opword, 9, 3), -1));
const productRegister: Operand = {
  modes: Mode.DATA_REGISTER,
  field: (words) => x.field(secondWord(words), 12, 3),
};

const isRemainder = (second: number): boolean => (second & 7) !== ((second >> 12) & 7);
const signLetter = (second: number): string => (second & arithmetic.SIGNED_OPERATION ? 's' : 'u');
const divisionRegisters = named((words) => {
  const second = Number(secondWord(words));
  return (isRemainder(second) ? `${registerName(second & 7)},` : '') + registerName((second >> 12) & 7);
});

/** An instruction is at most three words long, which limits MOVE's pairs of modes. */
function moveRows(size: AccessSize): Row[] {
  const bits = `00 ${MOVE_SIZE_BITS[size]} dddddd eeeeee`;
  const short = Mode.DATA_REGISTER | (SIMPLE & ~Mode.DISPLACEMENT);
  const pairs = [
    [short | Mode.ADDRESS_REGISTER, WRITABLE_DATA],
    [Mode.DISPLACEMENT | Mode.PC_DISPLACEMENT, short | Mode.DISPLACEMENT],
    [EXTENDED | Mode.PC_INDEXED, short],
    [Mode.IMMEDIATE, size === 4 ? short : short | Mode.DISPLACEMENT],
  ];
  return pairs.map(([from, to]) =>
    row('move', bits, [effective(forSize(from, size)), moveDestination(to)], moves.move),
  );
}

const frameModes = effective(Mode.INDIRECT | Mode.DISPLACEMENT);

// prettier-ignore
const moveInstructions: Row[] = [
  ...sized([1, 2, 4], moveRows),
  ...sized([2, 4], (size) => [
    row('movea',  `00 ${MOVE_SIZE_BITS[size]} aaa 001 eeeeee`, [effective(ANY), Ax], moves.moveAddress),
  ]),
  ...sized([1, 2], (size) => [
    row('mvs',    `0111 ddd 10 ${size - 1} eeeeee`, [effective(ANY), Dx], moves.moveSignExtended),
    row('mvz',    `0111 ddd 11 ${size - 1} eeeeee`, [effective(ANY), Dx], moves.moveZeroExtended),
  ]),
  ...sized([1, 2, 4], (size) => [
    row('clr',    `0100 0010 ${SIZE_BITS[size]} eeeeee`, [effective(WRITABLE_DATA)], moves.clear),
  ]),
  row('moveq',    '0111 ddd 0 iiiiiiii',  [signedByte, Dx], moves.move),
  row('mov3q.l',  '1010 iii 101 eeeeee',  [minusOneToSeven, effective(REGISTER | MEMORY)], moves.move3Quick),
  row('lea',      '0100 aaa 111 eeeeee',  [effective(CONTROL), Ax], moves.loadAddress),
  row('pea',      '0100 1000 01 eeeeee',  [effective(CONTROL)], moves.pushAddress),
  row('link.w',   '0100 1110 0101 0 aaa', [Ay, immediate(2)], moves.link),
  row('unlk',     '0100 1110 0101 1 aaa', [Ay], moves.unlink),
  row('move.w',   '0100 0010 1100 0 ddd', [ccr, Dy], moves.moveFromCcr, { size: 2 }),
  row('move.w',   '0100 0100 11 eeeeee',  [effective(Mode.DATA_REGISTER | Mode.IMMEDIATE), ccr], moves.moveToCcr, { size: 2 }),
  row('movem.l',  '0100 1000 11 eeeeee',  [list, frameModes], moves.storeMultiple, { secondWord: true, run: moves.storeMultipleSlowly }),
  row('movem.l',  '0100 1100 11 eeeeee',  [frameModes, list], moves.loadMultiple, { secondWord: true, run: moves.loadMultipleSlowly }),
];

// prettier-ignore
const arithmeticInstructions: Row[] = [
  row('add.l',    '1101 ddd 010 eeeeee',  [effective(ANY), Dx], arithmetic.add),
  row('add.l',    '1101 ddd 110 eeeeee',  [Dx, effective(MEMORY)], arithmetic.add),
  row('adda.l',   '1101 aaa 111 eeeeee',  [effective(ANY), Ax], arithmetic.addAddress),
  row('addi.l',   '0000 0110 1000 0 ddd', [immediate(), Dy], arithmetic.add),
  row('addq.l',   '0101 iii 010 eeeeee',  [oneToEight, effective(WRITABLE_DATA)], arithmetic.add),
  row('addq.l',   '0101 iii 010 001 aaa', [oneToEight, Ay], arithmetic.addAddress),
  row('addx.l',   '1101 ddd 110 000 sss', [Dy, Dx], arithmetic.addExtended),
  row('sub.l',    '1001 ddd 010 eeeeee',  [effective(ANY), Dx], arithmetic.subtract),
  row('sub.l',    '1001 ddd 110 eeeeee',  [Dx, effective(MEMORY)], arithmetic.subtract),
  row('suba.l',   '1001 aaa 111 eeeeee',  [effective(ANY), Ax], arithmetic.subtractAddress),
  row('subi.l',   '0000 0100 1000 0 ddd', [immediate(), Dy], arithmetic.subtract),
  row('subq.l',   '0101 iii 110 eeeeee',  [oneToEight, effective(WRITABLE_DATA)], arithmetic.subtract),
  row('subq.l',   '0101 iii 110 001 aaa', [oneToEight, Ay], arithmetic.subtractAddress),
  row('subx.l',   '1001 ddd 110 000 sss', [Dy, Dx], arithmetic.subtractExtended),
  row('neg.l',    '0100 0100 1000 0 ddd', [Dy], arithmetic.negate),
  row('negx.l',   '0100 0000 1000 0 ddd', [Dy], arithmetic.negateExtended),
  row('sats.l',   '0100 1100 1000 0 ddd', [Dy], arithmetic.saturate),
  ...sized([1, 2, 4], (size) => [
    row('cmp',    `1011 ddd 0 ${SIZE_BITS[size]} eeeeee`, [effective(forSize(ANY, size)), Dx], arithmetic.compare),
    row('cmpi',   `0000 1100 ${SIZE_BITS[size]} 000 ddd`, [immediate(), Dy], arithmetic.compare),
    row('tst',    `0100 1010 ${SIZE_BITS[size]} eeeeee`,  [effective(forSize(ANY, size))], arithmetic.test),
  ]),
  row('cmpa.w',   '1011 aaa 011 eeeeee',  [effective(ANY), Ax], arithmetic.compareAddress, { size: 2 }),
  row('cmpa.l',   '1011 aaa 111 eeeeee',  [effective(ANY), Ax], arithmetic.compareAddress),
  row('mulu.w',   '1100 ddd 011 eeeeee',  [effective(ANY_DATA), Dx], arithmetic.multiplyUnsignedWord, { size: 2 }),
  row('muls.w',   '1100 ddd 111 eeeeee',  [effective(ANY_DATA), Dx], arithmetic.multiplySignedWord, { size: 2 }),
  row('divu.w',   '1000 ddd 011 eeeeee',  [effective(ANY_DATA), Dx], arithmetic.divideUnsignedWord, { size: 2 }),
  row('divs.w',   '1000 ddd 111 eeeeee',  [effective(ANY_DATA), Dx], arithmetic.divideSignedWord, { size: 2 }),
  row('mul.l',    '0100 1100 00 eeeeee',  [effective(Mode.DATA_REGISTER | SIMPLE), productRegister], arithmetic.multiplyLong, {
    secondWord: true,
    mnemonic: (second) => `mul${signLetter(second)}.l`,
  }),
  row('div.l',    '0100 1100 01 eeeeee',  [effective(Mode.DATA_REGISTER | SIMPLE), divisionRegisters], arithmetic.divideLong, {
    secondWord: true,
    mnemonic: (second) => `${isRemainder(second) ? 'rem' : 'div'}${signLetter(second)}.l`,
  }),
];

/** A bit operation works on a long in a data register and on a byte elsewhere. */
// prettier-ignore
const bitRows = (name: string, type: string, emit: Semantics, modes: number): Row[] => [
  row(name, `0000 ddd 1 ${type} 000 ddd`, [Dx, Dy], emit),
  row(name, `0000 ddd 1 ${type} eeeeee`,  [Dx, effective(modes)], emit, { size: 1 }),
  row(name, `0000 1000 ${type} 000 ddd`,  [immediate(1), Dy], emit),
  row(name, `0000 1000 ${type} eeeeee`,   [immediate(), effective(SIMPLE)], emit, { size: 1 }),
];

const shiftRows = (name: string, left: 0 | 1, logical: 0 | 1, emit: Semantics): Row[] => [
  row(name, `1110 iii ${left} 10 0 0${logical} ddd`, [oneToEight, Dy], emit),
  row(name, `1110 ccc ${left} 10 1 0${logical} ddd`, [Dx, Dy], emit),
];

// prettier-ignore
const logicInstructions: Row[] = [
  row('and.l',    '1100 ddd 010 eeeeee',  [effective(ANY_DATA), Dx], logic.and),
  row('and.l',    '1100 ddd 110 eeeeee',  [Dx, effective(MEMORY)], logic.and),
  row('andi.l',   '0000 0010 1000 0 ddd', [immediate(), Dy], logic.and),
  row('or.l',     '1000 ddd 010 eeeeee',  [effective(ANY_DATA), Dx], logic.or),
  row('or.l',     '1000 ddd 110 eeeeee',  [Dx, effective(MEMORY)], logic.or),
  row('ori.l',    '0000 0000 1000 0 ddd', [immediate(), Dy], logic.or),
  row('eor.l',    '1011 ddd 110 eeeeee',  [Dx, effective(WRITABLE_DATA)], logic.exclusiveOr),
  row('eori.l',   '0000 1010 1000 0 ddd', [immediate(), Dy], logic.exclusiveOr),
  row('not.l',    '0100 0110 1000 0 ddd', [Dy], logic.not),
  row('swap',     '0100 1000 0100 0 ddd', [Dy], logic.swap),
  row('ext.w',    '0100 1000 1000 0 ddd', [Dy], logic.extendByte, { size: 2 }),
  row('ext.l',    '0100 1000 1100 0 ddd', [Dy], logic.extendWord),
  row('extb.l',   '0100 1001 1100 0 ddd', [Dy], logic.extendByte),
  ...shiftRows('asr.l', 0, 0, logic.shiftRightArithmetic),
  ...shiftRows('lsr.l', 0, 1, logic.shiftRightLogical),
  ...shiftRows('asl.l', 1, 0, logic.shiftLeft),
  ...shiftRows('lsl.l', 1, 1, logic.shiftLeft),
  ...bitRows('btst', '00', logic.testBit, ANY & ~REGISTER),
  ...bitRows('bchg', '01', logic.changeBit, MEMORY),
  ...bitRows('bclr', '10', logic.clearBit, MEMORY),
  ...bitRows('bset', '11', logic.setBit, MEMORY),
];

const conditionBits = (condition: number): string => condition.toString(2).padStart(4, '0');

// prettier-ignore
const branchRows = (name: string, condition: number, emit: Semantics, kind: Row['flow']): Row[] => [
  row(`${name}.s`, `0110 ${conditionBits(condition)} iiiiiiii`, [relative(0)], emit, { flow: kind }),
  row(`${name}.w`, `0110 ${conditionBits(condition)} 00000000`, [relative(2)], emit, { flow: kind, overrides: true }),
  row(`${name}.l`, `0110 ${conditionBits(condition)} 11111111`, [relative(4)], emit, { flow: kind, overrides: true }),
];

// prettier-ignore
const flowInstructions: Row[] = [
  ...branchRows('bra', 0, flow.jump, 'jump'),
  ...branchRows('bsr', 1, flow.call, 'call'),
  ...CONDITION_NAMES.flatMap((name, condition) => [
    ...(condition > 1 ? branchRows(`b${name}`, condition, flow.branch(condition), 'branch') : []),
    row(`s${name}`, `0101 ${conditionBits(condition)} 11000 ddd`, [Dy], flow.setOnCondition(condition), { size: 1 }),
  ]),
  row('jmp',      '0100 1110 11 eeeeee',  [effective(CONTROL)], flow.jump, { flow: 'jump' }),
  row('jsr',      '0100 1110 10 eeeeee',  [effective(CONTROL)], flow.call, { flow: 'call' }),
  row('rts',      '0100 1110 0111 0101',  [], flow.returnFromCall, { flow: 'return' }),
  row('nop',      '0100 1110 0111 0001',  [], flow.nothing),
  row('pulse',    '0100 1010 1100 1100',  [], flow.nothing),
  row('tpf',      '0101 0001 1111 1100',  [], flow.nothing),
  row('tpf.w',    '0101 0001 1111 1010',  [immediate(2)], flow.nothing),
  row('tpf.l',    '0101 0001 1111 1011',  [immediate(4)], flow.nothing),
  ...sized([1, 2, 4], (size) => [
    row('wddata', `1111 1011 ${SIZE_BITS[size]} eeeeee`, [effective(MEMORY)], flow.readOnly),
  ]),
];

export const integerInstructions: readonly Row[] = [
  ...moveInstructions,
  ...arithmeticInstructions,
  ...logicInstructions,
  ...flowInstructions,
];
