export const Vector = {
  ACCESS_ERROR: 2,
  ADDRESS_ERROR: 3,
  ILLEGAL_INSTRUCTION: 4,
  DIVIDE_BY_ZERO: 5,
  PRIVILEGE_VIOLATION: 8,
  TRACE: 9,
  LINE_A: 10,
  LINE_F: 11,
  FORMAT_ERROR: 14,
  UNINITIALISED_INTERRUPT: 15,
  SPURIOUS_INTERRUPT: 24,
  TRAP_0: 32,
  FP_UNORDERED: 48,
  FP_INEXACT: 49,
  FP_DIVIDE_BY_ZERO: 50,
  FP_UNDERFLOW: 51,
  FP_OPERAND_ERROR: 52,
  FP_OVERFLOW: 53,
  FP_INPUT_NAN: 54,
  FP_INPUT_DENORMAL: 55,
  UNSUPPORTED_INSTRUCTION: 61,
  FIRST_INTERRUPT: 64,
} as const;

/** The FS field of an exception frame. */
export const FaultStatus = {
  NONE: 0,
  FETCH_ERROR: 4,
  OPWORD_TLB_MISS: 5,
  EXTENSION_TLB_MISS: 6,
  WRITE_ERROR: 8,
  WRITE_PROTECTED: 9,
  WRITE_TLB_MISS: 10,
  READ_ERROR: 12,
  READ_PROTECTED: 13,
  READ_TLB_MISS: 14,
} as const;

function nameOf(names: Record<string, number>, value: number): string | undefined {
  const name = Object.keys(names).find((key) => names[key] === value);
  return name?.toLowerCase().replaceAll('_', ' ').replace('tlb', 'TLB');
}

/** For example "trap #3" or "access error (write TLB miss)". */
export function describeException(vector: number, status: number = FaultStatus.NONE): string {
  if (vector >= Vector.TRAP_0 && vector < Vector.FP_UNORDERED) {
    return `trap #${vector - Vector.TRAP_0}`;
  }
  if (vector >= Vector.FIRST_INTERRUPT) return `interrupt ${vector - Vector.FIRST_INTERRUPT}`;
  const name = nameOf(Vector, vector) ?? `vector ${vector}`;
  return vector === Vector.ACCESS_ERROR ? `${name} (${nameOf(FaultStatus, status) ?? status})` : name;
}
