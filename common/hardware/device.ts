/** The width of one bus access, in bytes. */
export type AccessSize = 1 | 2 | 4;

/** Anything that answers bus cycles. Values are unsigned and big-endian; offsets are its own. */
export interface BusDevice {
  read(offset: number, size: AccessSize): number;
  write(offset: number, size: AccessSize, value: number): void;
  reset(): void;
}

/** Where a device reports a guest's mistake before carrying on. */
export type GuestLog = (message: string) => void;

/** A wire that a device drives: true while it asks for an interrupt. */
export type InterruptLine = (raised: boolean) => void;

/** The value with all of an access's bits set, which is also what an undriven bus reads as. */
export function allOnes(size: number): number {
  return 0xffffffff >>> (32 - 8 * size);
}
