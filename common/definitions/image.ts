/** Signed images and where they lie in the two flashes. docs/secure-boot.md explains them. All fields are big-endian. */

/** Every key is RSA-3072 with this exponent. A key's ID is the SHA-256 of its modulus. */
export const Rsa = { BYTES: 384, EXPONENT: 65537 } as const;
export const DIGEST_BYTES = 32;

export const ImageKind = { KERNEL: 1, SYSTEM: 2, KEY_UPDATE: 3 } as const;

/** "CYIM" */
export const IMAGE_MAGIC = 0x4359494d;
export const IMAGE_FORMAT = 1;

/** The header in front of each payload. The signature (PKCS #1 v1.5, SHA-256) covers all that precedes it. */
export const ImageHeader = {
  MAGIC: 0,
  FORMAT: 4,
  KIND: 8,
  /** The release's version, or a key update's place in the chain. */
  VERSION: 12,
  /** Of the payload; a multiple of 4. */
  LENGTH: 16,
  LOAD_ADDRESS: 20,
  ENTRY: 24,
  RESERVED: 28,
  DIGEST: 32,
  SIGNER: 64,
  /** The same in a release's two images, so that neither can be paired with another. */
  RELEASE: 96,
  SIGNATURE: 128,
  SIZE: 512,
} as const;

/** A key update's payload is the whole new set of release keys, as moduli. */
export const KeyUpdate = { MAX_KEYS: 2 } as const;

/** The code flash holds two slots. Each part starts on an erase block. */
export const Slot = {
  COUNT: 2,
  SIZE: 0x800000,
  KERNEL: 0,
  KERNEL_SIZE: 0x100000,
  SYSTEM: 0x100000,
  SYSTEM_SIZE: 0x600000,
  /** The slot's status, followed by the key updates that came with its release. */
  CONTROL: 0x700000,
  CHAIN: 0x700040,
  CHAIN_SIZE: 0x1ffc0,
} as const;

/** A slot's status. Each field is programmed once, so a power cut cannot undo an earlier step. */
export const SlotStatus = {
  /** The slot with the later generation boots first. They wrap around, leaving out 0. */
  GENERATION: 0,
  /** The complement of the generation. Programming it commits the slot; half an erase or write cannot fake the pair. */
  COMMIT: 4,
  /** 16 bits, no longer all ones once the boot ROM has started the slot on trial. */
  TRIED: 8,
  /** 16 bits, no longer all ones once the slot's system has come up. */
  CONFIRMED: 10,
} as const;

/** The boot flash: the boot ROM, the root key's modulus, and a log of key sets that is never erased. */
export const BootLayout = {
  ROM_SIZE: 0x10000,
  ROOT_KEY: 0x10000,
  KEY_LOG: 0x20000,
  KEY_LOG_RECORDS: 1024,
} as const;

/** One record of the key log. The last whole one is in force. */
export const KeyRecord = {
  /** 16 bits, programmed first: the record is taken. */
  STARTED: 0,
  /** 16 bits, programmed last: the record is whole. */
  FINISHED: 2,
  /** The last key update applied; 0 for the keys that the board was made with. */
  SEQUENCE: 4,
  KEY_COUNT: 8,
  KEYS: 12,
  SIZE: 1024,
} as const;
