/** How far a boot has come, and why it stopped: what guest code writes to the CPLD's boot registers. */

/** The stages in order. The boot ROM's follow the steps in section 8 of the design note. */
export const BootStage = {
  /** No code has written a stage since reset. */
  RESET: 0,
  /** The hardware is quiet, SDRAM and the chip selects are set up, and the CPLD answers. */
  BOARD_READY: 1,
  VERIFY_KERNEL: 2,
  VERIFY_SYSTEM: 3,
  COPY_IMAGES: 4,
  TRAMPOLINE: 5,
  /** Written by the kernel as it starts. */
  KERNEL: 6,
  /** Written by the kernel as it starts the root process. */
  SYSTEM: 7,
  /** Written by the system once it accepts programs. */
  RUNNING: 8,
  /** No slot verified. The boot ROM waits for a signed image on the link. */
  RECOVERY: 16,
  /** Written by the kernel or the root process when it cannot go on. The console says why. */
  PANIC: 17,
} as const;

/** The outcome of checking a signed image. */
export const Verdict = {
  GOOD: 0,
  /** The flash there is erased. */
  ABSENT: 1,
  BAD_MAGIC: 2,
  UNKNOWN_FORMAT: 3,
  /** A kernel where a system image belongs, or the like. */
  WRONG_KIND: 4,
  BAD_LENGTH: 5,
  BAD_ADDRESS: 6,
  /** Signed by no key that may sign this kind of image now. */
  UNTRUSTED_KEY: 7,
  BAD_SIGNATURE: 8,
  /** The payload is not the one that was signed. */
  BAD_DIGEST: 9,
  /** The kernel and the system image come from different releases. */
  MISMATCHED: 10,
  /** Older than what the board has. */
  OUTDATED: 11,
  /** It was tried once and did not come up. */
  FAILED_TRIAL: 12,
  /** Its installation did not finish. */
  UNCOMMITTED: 13,
  /** A key update that skips an earlier one. */
  OUT_OF_SEQUENCE: 14,
  /** The flash would not erase or program. */
  FLASH_ERROR: 15,
  /** Update messages that are cut short or out of order. */
  BAD_TRANSFER: 16,
} as const;

/**
 * The boot failure register holds a Verdict in each byte: slot A's kernel in the lowest, then its system image,
 * then the same for slot B. A slot that was not examined reads as GOOD.
 */
export const BootFailure = { BITS_PER_VERDICT: 8, BITS_PER_SLOT: 16 } as const;

/** The boot information register. It is 0 when the kernel was loaded straight into memory. */
export const BootInfo = {
  FROM_FLASH: 0x1,
  SLOT_B: 0x2,
  /** A new release's first boot: the watchdog runs until the update agent confirms it. */
  TRIAL: 0x4,
} as const;
