/** Checks a program's ELF file before the board sees it, so that a bad one is refused in words. The loader checks again. */
import { createHash } from 'node:crypto';
import { LinkLimit } from '../../../common/definitions/link';
import { Layout, ProgramLimit } from '../../../common/definitions/program';
import { EntrySize, FileType, SectionType, SegmentFlag, SegmentType } from '../../../common/elf/format';
import { ElfFile, type ElfSegment } from '../../../common/elf/reader';
import { FunctionIndex } from '../../../common/elf/symbols';
import { Refusal, UsageError } from '../../../common/errors';
import { hex } from '../../../common/hex';
import { formatBytes } from '../../../sdk/files';
import { MAX_PROGRAM_BYTES } from '../../../sdk/limits';

const SEGMENT_TABLE_OFFSET_AT = 28;
/** A file with more is not searched for the function that faulted, which would hold up everyone. */
const MAX_SYMBOLS = 100_000;
const PROGRAM_RANGES = [
  [Layout.IMAGE_BASE, Layout.IMAGE_END],
  [Layout.ARENA_BASE, Layout.ARENA_END],
];

export interface Segment {
  data: Uint8Array;
  /** Set for a segment that is worth keeping on the board for other programs. */
  digest?: Buffer;
}

const endOf = (segment: ElfSegment): number => segment.virtualAddress + segment.memorySize;
const pageOf = (address: number): number => Math.floor(address / Layout.PAGE_BYTES);

function checkKind(elf: ElfFile): void {
  elf.requireColdFire();
  if (elf.segments.some(({ type }) => type === SegmentType.DYNAMIC || type === SegmentType.INTERPRETER)) {
    throw new UsageError('the ELF file is dynamically linked, and the board runs only static executables');
  }
  if (elf.type !== FileType.EXECUTABLE)
    throw new UsageError('the ELF file is not an executable; link it first');
}

function checkPlace(segment: ElfSegment, index: number, earlier: ElfSegment[]): void {
  const [start, end] = [segment.virtualAddress, endOf(segment)];
  const what = `segment ${index} of the ELF file (${formatBytes(segment.memorySize)} at ${hex(start)})`;
  if (end > Layout.ARENA_END) {
    throw new UsageError(`${what} reaches into kernel space, which starts at ${hex(Layout.ARENA_END)}`);
  }
  if (!PROGRAM_RANGES.some(([low, high]) => start >= low && end <= high)) {
    const ranges = PROGRAM_RANGES.map(([low, high]) => `${hex(low)} to ${hex(high)}`).join(' or ');
    throw new UsageError(`${what} must lie in ${ranges}`);
  }
  if (segment.data.length > segment.memorySize)
    throw new UsageError(`${what} has more bytes in the file than in memory`);
  if (
    earlier.some(
      (other) => pageOf(start) <= pageOf(endOf(other) - 1) && pageOf(other.virtualAddress) <= pageOf(end - 1),
    )
  ) {
    throw new UsageError(`${what} shares a page of ${formatBytes(Layout.PAGE_BYTES)} with another`);
  }
}

function loadableSegments(elf: ElfFile): ElfSegment[] {
  const segments = elf.segments.filter(({ type, memorySize }) => type === SegmentType.LOAD && memorySize > 0);
  if (segments.length > ProgramLimit.MAX_SEGMENTS) {
    throw new UsageError(
      `the ELF file has ${segments.length} segments, and the limit is ${ProgramLimit.MAX_SEGMENTS}`,
    );
  }
  segments.forEach((segment, index) => checkPlace(segment, index, segments.slice(0, index)));
  const first = segments.find((segment) => elf.entry >= segment.virtualAddress && elf.entry < endOf(segment));
  if (!first || !(first.flags & SegmentFlag.EXECUTE)) {
    throw new UsageError(`the ELF file's entry point ${hex(elf.entry)} is not in an executable segment`);
  }
  return segments;
}

export class Executable {
  /** The file up to the end of its program headers. */
  readonly head: Uint8Array;
  readonly segments: Segment[];
  readonly size: number;
  private readonly elf: ElfFile;

  constructor(bytes: Buffer) {
    this.size = bytes.length;
    if (this.size > MAX_PROGRAM_BYTES) {
      throw new Refusal(
        'RESOURCE_EXHAUSTED',
        `the program is ${formatBytes(this.size)}, and the limit is ${formatBytes(MAX_PROGRAM_BYTES)}`,
      );
    }
    this.elf = new ElfFile(bytes);
    checkKind(this.elf);
    this.segments = loadableSegments(this.elf).map(({ data }) => ({
      data,
      digest:
        data.length >= LinkLimit.SHARE_FROM_BYTES ? createHash('sha256').update(data).digest() : undefined,
    }));
    this.head = bytes.subarray(
      0,
      Math.max(
        EntrySize.HEADER,
        bytes.readUInt32BE(SEGMENT_TABLE_OFFSET_AT) + this.elf.segments.length * EntrySize.SEGMENT,
      ),
    );
    if (this.head.length > LinkLimit.MAX_ELF_HEAD_BYTES) {
      throw new UsageError(
        `the ELF file's segment table must end within its first ${LinkLimit.MAX_ELF_HEAD_BYTES} bytes`,
      );
    }
  }

  functionAt(address: number): string | undefined {
    const table = this.elf.sections.find(({ type }) => type === SectionType.SYMTAB);
    if (!table || table.size > MAX_SYMBOLS * EntrySize.SYMBOL) return undefined;
    return new FunctionIndex(this.elf).find(address)?.name;
  }
}
