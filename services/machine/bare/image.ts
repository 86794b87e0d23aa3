import { FileType, SegmentType } from '../../../common/elf/format';
import { ElfFile, isElf } from '../../../common/elf/reader';
import { FunctionIndex } from '../../../common/elf/symbols';
import { UsageError } from '../../../common/errors';
import { DEFAULT_SDRAM_SIZE } from '../chip';
import { looksLikeSRecords, parseSRecords } from './s-records';

export const IMAGE_FORMATS = ['elf', 'srec', 'raw'] as const;
export type ImageFormat = (typeof IMAGE_FORMATS)[number];

export interface ImageSegment {
  address: number;
  bytes: Uint8Array;
  /** The room it takes, if that is more than its bytes. The rest is zeros. */
  size?: number;
}

/** A program for the bare chip, by physical address. */
export interface Image {
  segments: ImageSegment[];
  entry: number;
  stackPointer?: number;
  /** Names the function at an address, if the file had symbols. */
  functionAt?(address: number): string | undefined;
}

export interface ImageOptions {
  format?: ImageFormat;
  /** Helps to tell the format. */
  fileName?: string;
  /** Where a raw image goes; by default the start of RAM. */
  loadAddress?: number;
  ramBase?: number;
}

export function parseImage(bytes: Uint8Array, options: ImageOptions = {}): Image {
  if (bytes.length === 0) throw new UsageError('the file is empty');
  const format = options.format ?? detectFormat(bytes, options);
  const ramBase = options.ramBase ?? 0;
  if (format === 'raw') return rawImage(bytes, options.loadAddress ?? ramBase, ramBase);
  if (options.loadAddress !== undefined) {
    throw new UsageError('--load-address is for raw images; this file says where it goes');
  }
  return format === 'elf' ? elfImage(bytes) : parseSRecords(bytes);
}

/** Any bytes are a raw image, so a file is taken for one only on some sign that it is meant to be. */
function detectFormat(bytes: Uint8Array, { fileName = '', loadAddress }: ImageOptions): ImageFormat {
  if (isElf(bytes)) return 'elf';
  if (looksLikeSRecords(bytes) || /\.(srec|s19|s28|s37|mot)$/i.test(fileName)) return 'srec';
  if (loadAddress !== undefined || /\.(bin|raw|img|rom)$/i.test(fileName)) return 'raw';
  throw new UsageError('not an ELF file or S-records; if it is a raw image, add --format raw');
}

function elfImage(bytes: Uint8Array): Image {
  const elf = new ElfFile(bytes);
  elf.requireColdFire();
  if (elf.type !== FileType.EXECUTABLE) {
    throw new UsageError('the ELF file is not an executable; link it first, with -static');
  }
  const loaded = elf.segments.filter(({ type, memorySize }) => type === SegmentType.LOAD && memorySize > 0);
  const segments = loaded.map(({ physicalAddress, data, memorySize }) => ({
    address: physicalAddress,
    bytes: data,
    size: memorySize,
  }));
  if (segments.length === 0) throw new UsageError('the ELF file has nothing to load');
  // The entry point is a virtual address, and the MMU starts off.
  const home = loaded.find(
    ({ virtualAddress, memorySize }) => (elf.entry - virtualAddress) >>> 0 < memorySize,
  );
  const entry = home ? elf.entry - home.virtualAddress + home.physicalAddress : elf.entry;
  return { segments, entry, functionAt: (address) => new FunctionIndex(elf).find(address)?.name };
}

/** It starts at its first byte, unless it begins with reset vectors: a stack in RAM and a PC within itself. */
function rawImage(bytes: Uint8Array, address: number, ramBase: number): Image {
  const image = { segments: [{ address, bytes }], entry: address };
  if (bytes.length <= 8) return image;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [stackPointer, entry] = [view.getUint32(0), view.getUint32(4)];
  const stackInRam =
    stackPointer % 4 === 0 && stackPointer >= ramBase && stackPointer <= ramBase + DEFAULT_SDRAM_SIZE;
  const entryInImage = entry % 2 === 0 && entry >= address + 8 && entry < address + bytes.length;
  return stackInRam && entryInImage ? { ...image, entry, stackPointer } : image;
}
