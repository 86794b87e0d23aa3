/** The contents of a new board's two flashes, as a factory's programmer would write them. */
import type { KeyObject } from 'node:crypto';
import { MemoryMap } from '../../common/definitions/board';
import { BootLayout, KeyRecord, Slot, SlotStatus } from '../../common/definitions/image';
import type { SignedRelease } from './bundle';
import { modulusOf } from './keys';

const ERASED = 0xff;
const MARKED = 0;

export function layOutBootFlash(
  bootRom: Uint8Array,
  rootKey: KeyObject,
  releaseKeys: KeyObject[],
  keySequence: number,
): Buffer {
  const flash = Buffer.alloc(MemoryMap.BOOT_FLASH_SIZE, ERASED);
  flash.set(bootRom);
  flash.set(modulusOf(rootKey), BootLayout.ROOT_KEY);
  const record = flash.subarray(BootLayout.KEY_LOG);
  record.writeUInt16BE(MARKED, KeyRecord.STARTED);
  record.writeUInt16BE(MARKED, KeyRecord.FINISHED);
  record.writeUInt32BE(keySequence, KeyRecord.SEQUENCE);
  record.writeUInt32BE(releaseKeys.length, KeyRecord.KEY_COUNT);
  record.set(Buffer.concat(releaseKeys.map(modulusOf)), KeyRecord.KEYS);
  return flash;
}

/** The release in slot A, committed and confirmed; slot B erased. */
export function layOutCodeFlash(release: SignedRelease): Buffer {
  const flash = Buffer.alloc(MemoryMap.CODE_FLASH_SIZE, ERASED);
  flash.set(release.kernel, Slot.KERNEL);
  flash.set(release.system, Slot.SYSTEM);
  const generation = 1;
  flash.writeInt32BE(generation, Slot.CONTROL + SlotStatus.GENERATION);
  flash.writeInt32BE(~generation, Slot.CONTROL + SlotStatus.COMMIT);
  flash.writeUInt16BE(MARKED, Slot.CONTROL + SlotStatus.CONFIRMED);
  return flash;
}
