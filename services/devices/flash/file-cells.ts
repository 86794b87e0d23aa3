import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, UsageError } from '../../../common/errors';
import { ERASED, FlashCells } from './cells';
import type { FlashPart } from './parts';

/** Makes an erased image under another name first, so that a crash never leaves a short one. */
function createErased(file: string, size: number): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  writeFileSync(`${file}.new`, Buffer.alloc(size, ERASED));
  renameSync(`${file}.new`, file);
}

/** Cells kept in a raw image file. A change reaches the file before anyone can learn of it. */
export class FileCells extends FlashCells {
  private constructor(private readonly descriptor: number) {
    super(readFileSync(descriptor));
  }

  static open(file: string, part: FlashPart): FileCells {
    try {
      if (!existsSync(file)) createErased(file, part.size);
      const { size } = statSync(file);
      if (size !== part.size) throw new Error(`it has ${size} bytes, not ${part.size}`);
      return new FileCells(openSync(file, 'r+'));
    } catch (error) {
      throw new UsageError(`cannot use ${file} as the ${part.name}: ${messageOf(error)}`);
    }
  }

  override store(offset: number, data: Uint8Array): void {
    for (let done = 0; done < data.length;) {
      done += writeSync(this.descriptor, data, done, data.length - done, offset + done);
    }
    super.store(offset, data);
  }

  close(): void {
    fsyncSync(this.descriptor);
    closeSync(this.descriptor);
  }
}
