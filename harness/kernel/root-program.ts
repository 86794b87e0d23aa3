/** Builds a C program of programs/ as a system image, and runs it on the kernel as the root process. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { KernelOption, Root, SystemImage, Translation } from '../../common/definitions/coyotos-boot';
import { ElfFile, type ElfSymbol } from '../../common/elf/reader';
import { builtPath, packageRoot, prebuiltPath } from '../../common/paths';
import { makeFirmware } from '../../sdk/image/firmware';
import { TestBoard, type TestBoardOptions } from '../board';
import { CROSS_COMPILER } from '../tools';

export const DESIGNS = {
  walk: Translation.WALK,
  'soft-tlb': Translation.SOFT_TLB,
  'path-cache': Translation.PATH_CACHE,
};
export type Design = keyof typeof DESIGNS;
export const DESIGN_NAMES = Object.keys(DESIGNS) as Design[];

export interface Setup extends Pick<TestBoardOptions, 'caches' | 'engine' | 'machine'> {
  design?: Design;
  heapInTlb?: boolean;
}

/** Values for the program's global variables, by name. */
export type Inputs = Record<string, number | string | number[]>;

const PROGRAMS = join(packageRoot, 'harness', 'kernel', 'programs');
const INCLUDES = [
  '-nostdinc',
  ...[join(packageRoot, 'sdk', 'guest', 'include'), builtPath('include')].flatMap((path) => [
    '-isystem',
    path,
  ]),
  ...['-iwithprefix', 'include'],
];
const FLAGS = [
  ...[
    '-mcpu=5485',
    '-std=gnu11',
    '-ffreestanding',
    '-fno-pic',
    '-fno-stack-protector',
    '-fno-strict-aliasing',
  ],
  ...[
    '-Wall',
    '-Werror',
    '-nostdlib',
    '-static',
    '-Wl,--build-id=none,--no-warn-rwx-segments,-z,noexecstack',
  ],
];
/** Of virtual time, most of which some programs sleep through. */
const LIMIT_SECONDS = 200;

function sourcesAt(name: string): string[] {
  if (name.endsWith('.c')) return [resolve(PROGRAMS, name)];
  const files = readdirSync(join(PROGRAMS, name)).filter((file) => file.endsWith('.c'));
  return files.sort().map((file) => join(PROGRAMS, name, file));
}

function compile(name: string, flags: string[]): ElfFile {
  const folder = mkdtempSync(join(tmpdir(), 'coylab-root-'));
  const [script, output] = [join(folder, 'root.ld'), join(folder, 'root.elf')];
  const gcc = (...args: string[]): void =>
    void execFileSync(CROSS_COMPILER, [...INCLUDES, ...args], { stdio: 'pipe', cwd: PROGRAMS });
  try {
    gcc('-E', '-P', '-x', 'assembler-with-cpp', join(PROGRAMS, 'support', 'root.ld'), '-o', script);
    const sources = [...sourcesAt('support'), ...sourcesAt(name), prebuiltPath('libc.a')];
    gcc(...FLAGS, ...flags, '-T', script, ...sources, '-o', output);
    return new ElfFile(readFileSync(output));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function encode(value: Inputs[string]): Buffer {
  if (typeof value === 'string') return Buffer.from(`${value}\0`);
  const words = [value].flat();
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32BE(word >>> 0, 4 * index));
  return bytes;
}

export function switchesFor({ design, heapInTlb }: Setup): number {
  return (design ? DESIGNS[design] : 0) | (heapInTlb ? KernelOption.HEAP_IN_TLB : 0);
}

export function describeSetup({ design, heapInTlb, caches, engine }: Setup): string {
  const parts = [design ?? 'the default design', heapInTlb && 'heap in the TLB', caches && 'caches', engine];
  return parts.filter(Boolean).join(', ');
}

export class RootProgram {
  private readonly elf: ElfFile;
  private readonly symbols: Map<string, ElfSymbol>;

  /** `name` is a C file or a folder of them in programs/, or the whole path of a C file. */
  constructor(name: string, flags = ['-O1']) {
    this.elf = compile(name, flags);
    this.symbols = new Map(this.elf.readSymbols().map((symbol) => [symbol.name, symbol]));
  }

  /** The program as system.bin. */
  image(inputs: Inputs = {}): Buffer {
    const image = Buffer.concat(['.text', '.data'].map((name) => this.elf.section(name)!.data));
    for (const [name, value] of Object.entries(inputs)) {
      const { offset, size } = this.locate(name);
      const bytes = encode(value);
      if (size > 0 && bytes.length > size) throw new Error(`${name} holds only ${size} bytes`);
      image.set(bytes, offset);
    }
    return image;
  }

  /** Loads the kernel and the program straight into a new board's memory. */
  load(setup: Setup = {}, inputs: Inputs = {}): TestBoard {
    const switches = switchesFor(setup);
    return new TestBoard(setup).load(makeFirmware({ systemImage: this.image(inputs) }), { switches });
  }

  run(setup: Setup, inputs: Inputs = {}): TestBoard {
    return finish(this.load(setup, inputs));
  }

  /** A global variable as it is now. The kernel's caches are write-through, so memory has it. */
  bytesOf(board: TestBoard, name: string): Buffer {
    const { offset, size } = this.locate(name);
    return Buffer.from(board.chip.peek(SystemImage.LOAD_ADDRESS + offset, size)!);
  }

  wordsOf(board: TestBoard, name: string): number[] {
    const bytes = this.bytesOf(board, name);
    return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readUInt32BE(4 * index));
  }

  /** Where a function or variable lies in the image. */
  offsetOf(name: string): number {
    return this.locate(name).offset;
  }

  private locate(name: string): { offset: number; size: number } {
    const symbol = this.symbols.get(name);
    if (!symbol) throw new Error(`the program has no ${name}`);
    return { offset: symbol.value - Root.CODE_ADDRESS, size: symbol.size };
  }
}

/** Runs a loaded program to its end. Throws if a check of its own failed, or if the chip had a warning. */
export function finish(board: TestBoard): TestBoard {
  board.runUntil(() => board.console.endsWith('done\r\n'), LIMIT_SECONDS, 'the program to end');
  let test = '';
  const problems = board.console.split('\r\n').flatMap((line) => {
    if (line.startsWith('test: ')) test = ` (${line})`;
    return line.startsWith('FAILED') ? line + test : [];
  });
  problems.push(...board.warnings);
  if (problems.length > 0) throw new Error(problems.slice(0, 20).join('\n'));
  return board;
}
