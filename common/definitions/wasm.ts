/** What the WebAssembly compiler and its run-time library agree on. */

/** Where a compiled module lives in its process. The host program that it is linked with lies elsewhere. */
export const WasmLayout = {
  /** The module's code, then its constants and data segments. Read-only. */
  CODE: 0x60000000,
  /** Its globals and table. */
  STATE: 0x68000000,
  /** Left free for one more segment, which a tool may add to the finished file. */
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
} as const;
