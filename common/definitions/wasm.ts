/** What the WebAssembly compiler and its run-time library agree on. */

/** Where a compiled module lives in its process. The host program that it is linked with lies elsewhere. */
export const WasmLayout = {
  /** The module's code, then its constants and data segments. Read-only. */
  CODE: 0x60000000,
  /** Its globals and table. */
  STATE: 0x68000000,
  /** Left free for segments that a tool adds to the finished file. */
  PAYLOAD: 0x70000000,
  /** Linear memory grows down from here: the n-byte value at address a is at MEMORY_TOP - a - n. */
  MEMORY_TOP: 0xa0000000,
  /** Linear memory is never larger. Twice this much below MEMORY_TOP holds nothing else. */
  MEMORY_LIMIT: 0x10000000,
  PAGE_SIZE: 0x10000,
} as const;

/** Why a module trapped. */
export const WasmTrap = {
  UNREACHABLE: 0,
  DIVIDE_BY_ZERO: 1,
  INTEGER_OVERFLOW: 2,
  INVALID_CONVERSION: 3,
  MEMORY_BOUNDS: 4,
  TABLE_BOUNDS: 5,
  UNDEFINED_ELEMENT: 6,
  UNINITIALIZED_ELEMENT: 7,
  CALL_TYPE_MISMATCH: 8,
  STACK_EXHAUSTED: 9,
} as const;

/** The record at WasmLayout.STATE, by the offsets of its 32-bit fields. */
export const WasmInstance = {
  MEMORY_PAGES: 0,
  MAXIMUM_PAGES: 4,
  TABLE: 8,
  TABLE_SIZE: 12,
  DATA_SEGMENTS: 16,
  DATA_COUNT: 20,
  ELEMENT_SEGMENTS: 24,
  ELEMENT_COUNT: 28,
  /** The start function, or zero. */
  START: 32,
  SIZE: 40,
  /** A segment's record has four words: its contents, their count, whether it is active, and its offset if so. */
  SEGMENT_SIZE: 16,
  /** A table element has two: a number for its function's type (zero for none), and the function's address. */
  ELEMENT_SIZE: 8,
} as const;
