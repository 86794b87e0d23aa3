/** What the TypeScript compiler and the engine's host program agree on. */

import { WasmLayout } from './wasm';

/**
 * Two read-only segments follow the engine. Each is a list of parts: one 32-bit offset for every part and one
 * for the end of the last, then the parts' bytes.
 */
export const ScriptSegment = {
  /** The runtime's bytecode, the same for every program. Part 0 starts everything else. */
  RUNTIME: WasmLayout.PAYLOAD,
  PROGRAM: WasmLayout.PAYLOAD + 0x01000000,
} as const;

/** The parts of the program's segment. */
export const ProgramPart = {
  BYTECODE: 0,
  /** JSON: the names of the source files. */
  FILE_NAMES: 1,
  /** Where in those files each piece of the bundle came from. */
  POSITIONS: 2,
} as const;

/** Indices in the array of words that carries an IPC message between JavaScript and C. */
export const IpcHeader = {
  CODE: 0,
  /** The first of six. */
  WORDS: 1,
  SEND_CAP: 7,
  RECEIVE_CAP: 8,
  /** Of the string that arrived. */
  LENGTH: 9,
  /** In a request: the name that was called, and where its reply capability is kept. */
  SERVICE: 10,
  REPLY: 11,
  /** Whether a capability arrived. */
  HAS_CAP: 12,
  SIZE: 13,
} as const;
