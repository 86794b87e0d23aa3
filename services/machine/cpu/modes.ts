/** Addressing modes. Each is one bit, so that a set of them is a mask. */
export const Mode = {
  DATA_REGISTER: 1 << 0,
  ADDRESS_REGISTER: 1 << 1,
  INDIRECT: 1 << 2,
  POSTINCREMENT: 1 << 3,
  PREDECREMENT: 1 << 4,
  DISPLACEMENT: 1 << 5,
  INDEXED: 1 << 6,
  ABSOLUTE_WORD: 1 << 7,
  ABSOLUTE_LONG: 1 << 8,
  PC_DISPLACEMENT: 1 << 9,
  PC_INDEXED: 1 << 10,
  IMMEDIATE: 1 << 11,
} as const;

export const REGISTER = Mode.DATA_REGISTER | Mode.ADDRESS_REGISTER;
/** (An), (An)+, -(An) and d16(An). */
export const SIMPLE = Mode.INDIRECT | Mode.POSTINCREMENT | Mode.PREDECREMENT | Mode.DISPLACEMENT;
/** d8(An,Xi) and the absolute modes. */
export const EXTENDED = Mode.INDEXED | Mode.ABSOLUTE_WORD | Mode.ABSOLUTE_LONG;
export const PC_RELATIVE = Mode.PC_DISPLACEMENT | Mode.PC_INDEXED;
export const MEMORY = SIMPLE | EXTENDED;
export const WRITABLE_DATA = Mode.DATA_REGISTER | MEMORY;
export const CONTROL = Mode.INDIRECT | Mode.DISPLACEMENT | EXTENDED | PC_RELATIVE;
export const ANY = REGISTER | MEMORY | PC_RELATIVE | Mode.IMMEDIATE;
export const ANY_DATA = ANY & ~Mode.ADDRESS_REGISTER;

/** The mode that a six-bit effective-address field selects. Reserved values are in no set. */
export function modeOf(field: number): number {
  const mode = (field >> 3) & 7;
  return 1 << (mode < 7 ? mode : 7 + (field & 7));
}

/** How many bytes of extension words a mode takes for an operand of `size` bytes. */
export function extensionBytes(mode: number, size: number): number {
  if (mode === Mode.IMMEDIATE) return Math.max(size, 2);
  if (mode === Mode.ABSOLUTE_LONG) return 4;
  return mode >= Mode.DISPLACEMENT ? 2 : 0;
}
