/** A kernel and a system image as they lie in SDRAM, whether the boot ROM copies them there or the host loads them. */
import { readFileSync } from 'node:fs';
import { MemoryMap } from '../../common/definitions/board';
import { SystemImage } from '../../common/definitions/coyotos-boot';
import { SegmentType } from '../../common/elf/format';
import { ElfFile } from '../../common/elf/reader';
import { UsageError } from '../../common/errors';
import { hex } from '../../common/hex';
import { prebuiltPath } from '../../common/paths';

export interface Placed {
  address: number;
  bytes: Uint8Array;
}

export interface Firmware {
  kernel: Placed;
  system: Placed;
  entry: number;
}

/** The bytes of the loadable segments as one block. The kernel clears its own zero-filled data. */
function flatten(elf: ElfFile): Placed {
  const segments = elf.segments.filter(({ type, data }) => type === SegmentType.LOAD && data.length > 0);
  if (segments.length === 0) throw new UsageError('the kernel has nothing to load');
  const address = Math.min(...segments.map(({ physicalAddress }) => physicalAddress));
  const end = Math.max(...segments.map(({ physicalAddress, data }) => physicalAddress + data.length));
  if (address < MemoryMap.SDRAM_BASE || end > SystemImage.LOAD_ADDRESS || address % 4 !== 0) {
    const room = `${hex(MemoryMap.SDRAM_BASE)} to ${hex(SystemImage.LOAD_ADDRESS)}`;
    throw new UsageError(
      `the kernel lies at ${hex(address)} to ${hex(end)}; it must lie in ${room}, aligned to 4 bytes`,
    );
  }
  const bytes = new Uint8Array(end - address);
  for (const { physicalAddress, data } of segments) bytes.set(data, physicalAddress - address);
  return { address, bytes };
}

/** Either part defaults to this package's own. */
export function makeFirmware(parts: { kernelElf?: Uint8Array; systemImage?: Uint8Array }): Firmware {
  const elf = new ElfFile(parts.kernelElf ?? readFileSync(prebuiltPath('kernel.elf')));
  elf.requireColdFire();
  const kernel = flatten(elf);
  if (elf.entry < kernel.address || elf.entry >= kernel.address + kernel.bytes.length) {
    throw new UsageError(`the kernel's entry point ${hex(elf.entry)} is outside the kernel`);
  }
  const bytes = parts.systemImage ?? readFileSync(prebuiltPath('system.bin'));
  return { kernel, system: { address: SystemImage.LOAD_ADDRESS, bytes }, entry: elf.entry };
}

export function stockFirmware(): Firmware {
  return makeFirmware({});
}
