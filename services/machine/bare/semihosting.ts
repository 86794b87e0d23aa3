// ColdFire semihosting, as libgloss defines it. Only write and exit are served: no host file can be reached.
import type { Chip } from '../chip';

export type OutputStream = 'stdout' | 'stderr';

export interface SemihostingHost {
  write(stream: OutputStream, bytes: Uint8Array): void;
  exit(status: number): void;
}

const Operation = { EXIT: 0, INIT_SIM: 1, WRITE: 5 } as const;
/** As GDB's File-I/O protocol numbers them. */
const Errno = { NONE: 0, EPERM: 1, EBADF: 9, EFAULT: 14 } as const;
const STREAMS: Record<number, OutputStream | undefined> = { 1: 'stdout', 2: 'stderr' };
/** A longer write is cut short, as write(2) allows. */
const MAX_WRITE = 16 * 2 ** 20;
const WRITE_BLOCK_SIZE = 12;

export function serveSemihosting(chip: Chip, host: SemihostingHost): void {
  const { debug } = chip.cpu;

  /** The result and error number replace the first two words of the argument block. */
  function answer(block: number, result: number, errno: number): void {
    const words = Buffer.alloc(8);
    words.writeInt32BE(result, 0);
    words.writeInt32BE(errno, 4);
    debug.writeMemory(block, words);
  }

  function write(block: number): void {
    const words = Buffer.from(debug.readMemory(block, WRITE_BLOCK_SIZE));
    if (words.length < WRITE_BLOCK_SIZE)
      return chip.warn('the arguments of a semihosting write are not in memory');
    const stream = STREAMS[words.readInt32BE(0)];
    if (!stream) return answer(block, -1, Errno.EBADF);
    const length = Math.min(words.readUInt32BE(8), MAX_WRITE);
    const bytes = debug.readMemory(words.readUInt32BE(4), length);
    if (length > 0 && bytes.length === 0) return answer(block, -1, Errno.EFAULT);
    host.write(stream, bytes);
    answer(block, bytes.length, Errno.NONE);
  }

  chip.cpu.onSemihost = (operation, argument) => {
    if (operation === Operation.EXIT) return host.exit(argument & 0xff);
    if (operation === Operation.WRITE) return write(argument >>> 0);
    // This one has no argument block, and a program that gets no answer keeps its own stack.
    if (operation === Operation.INIT_SIM) return;
    chip.warn(`semihosting call ${operation} was refused: only write and exit are served`);
    answer(argument >>> 0, -1, Errno.EPERM);
  };
}
