/** The link messages of updates and recovery. The update agent and the boot ROM answer the same ones. */

export const UpdateMessage = {
  /** To the board, empty. Answered by STATE. */
  QUERY: 0x80,
  /** To the board: a 32-bit length. Starts the transfer of a bundle. */
  BEGIN: 0x81,
  /** To the board: the bundle's next bytes, at most UPDATE_CHUNK_BYTES. */
  DATA: 0x82,
  /** To the board, empty: check the bundle and install it. Answered by PROGRESS messages, then RESULT. */
  INSTALL: 0x83,
  STATE: 0x90,
  PROGRESS: 0x91,
  RESULT: 0x92,
} as const;

export const UPDATE_CHUNK_BYTES = 4096;
/** A slot's three parts at their largest. */
export const MAX_BUNDLE_BYTES = 0x720000;

/** The payload of STATE, in 32-bit words. */
export const UpdateState = {
  /** The running slot, 0 or 1, or NO_SLOT in recovery and after a load straight into memory. */
  SLOT: 0,
  VERSION: 1,
  KEY_SEQUENCE: 2,
  /** 0 after a load straight into memory, when no boot ROM has handed over its keys. */
  KEY_COUNT: 3,
  /** The IDs of the root key and the release keys follow. */
  KEY_IDS: 4,
} as const;

export const NO_SLOT = 0xff;

/** PROGRESS is three words: one of these, the amount done and the whole amount. */
export const UpdateStep = { VERIFY: 1, ERASE: 2, PROGRAM: 3, COMMIT: 4 } as const;

/** RESULT is two words: a Verdict, and the ImageKind that it is about, or 0 for the bundle as a whole. */
export const UpdateResult = { VERDICT: 0, KIND: 1 } as const;

/** How long a new release has to come up before the watchdog rolls it back. */
export const TRIAL_SECONDS = 2;
