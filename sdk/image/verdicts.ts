/** Puts the board's verdicts on images into words. */
import { BootFailure, Verdict } from '../../common/definitions/boot';
import { ImageKind, Slot } from '../../common/definitions/image';
import { KIND_NAMES, type Kind } from './signed-image';

const CAUSES: Record<number, string> = {
  [Verdict.ABSENT]: 'is missing',
  [Verdict.BAD_MAGIC]: 'is not a signed image',
  [Verdict.UNKNOWN_FORMAT]: 'has a format that the boot ROM does not know',
  [Verdict.WRONG_KIND]: 'is another kind of image',
  [Verdict.BAD_LENGTH]: 'is truncated or has an impossible length',
  [Verdict.BAD_ADDRESS]: 'has a load address or entry point that cannot be used',
  [Verdict.UNTRUSTED_KEY]: 'has a signature by a key that the board does not trust for it',
  [Verdict.BAD_SIGNATURE]: 'fails its signature check: the header or the signature was altered',
  [Verdict.BAD_DIGEST]: 'fails its signature check: the contents are not those that were signed',
  [Verdict.MISMATCHED]: 'belongs to another release than the kernel',
  [Verdict.OUTDATED]: 'is older than what the board has',
  [Verdict.OUT_OF_SEQUENCE]: 'skips an earlier key update, which the bundle must hold too',
};

/** Verdicts on a slot or a transfer as a whole. */
const WHOLE_CAUSES: Record<number, string> = {
  [Verdict.FAILED_TRIAL]: 'its release did not come up when it was tried',
  [Verdict.UNCOMMITTED]: 'its installation did not finish',
  [Verdict.FLASH_ERROR]: 'the code flash failed to erase or program',
  [Verdict.BAD_TRANSFER]: 'the bundle did not arrive whole, or the board had no memory for it',
};

/** `kind` is the ImageKind that the verdict is about, or 0. */
export function describeVerdict(verdict: number, kind: number): string {
  const subject = KIND_NAMES[kind as Kind] ?? 'bundle';
  return (
    WHOLE_CAUSES[verdict] ?? `the ${subject} ${CAUSES[verdict] ?? `was refused with verdict ${verdict}`}`
  );
}

export function slotName(slot: number): string {
  return slot === 0 ? 'A' : 'B';
}

/** Why the boot ROM passed over each slot, from the CPLD's failure register. Empty if it passed over none. */
export function describeBootFailure(failure: number): string {
  const slots = Array.from({ length: Slot.COUNT }, (_, slot) => {
    const verdicts = failure >>> (slot * BootFailure.BITS_PER_SLOT);
    const kernel = verdicts & 0xff;
    const system = (verdicts >>> BootFailure.BITS_PER_VERDICT) & 0xff;
    if (kernel === Verdict.ABSENT && system === Verdict.GOOD) return `slot ${slotName(slot)} is empty`;
    const causes = [
      ...(kernel === Verdict.GOOD ? [] : [describeVerdict(kernel, ImageKind.KERNEL)]),
      ...(system === Verdict.GOOD ? [] : [describeVerdict(system, ImageKind.SYSTEM)]),
    ];
    return causes.length > 0 ? `slot ${slotName(slot)}: ${causes.join(', and ')}` : '';
  });
  return slots.filter(Boolean).join('; ');
}
