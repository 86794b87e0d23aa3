/** Virtual memory as a debugger sees it. A TLB maps only 32 pages, so the rest is found as the kernel would find it. */
import { Coyotos } from '../../common/definitions/coyotos';
import { MAX_DEBUG_BYTES } from '../../common/hardware/debug-messages';
import { hex } from '../../common/hex';
import { KernelTables, type Mapping } from './kernel-tables';
import { CommandRefused, type DebugSession } from './session';

export interface Memory {
  /** Ends early at the first byte that cannot be read. */
  read(address: number, length: number): Promise<Buffer>;
  write(address: number, data: Uint8Array): Promise<void>;
}

const { PAGE_SIZE, USER_TOP } = Coyotos;

/** Joins pieces that end at multiples of `pieceSize`, up to the first that is short. */
async function readPieces(
  address: number,
  length: number,
  pieceSize: number,
  read: (address: number, length: number) => Promise<Uint8Array>,
): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  const end = Math.min(address + length, 2 ** 32);
  for (let at = address; at < end;) {
    const wanted = Math.min(end - at, pieceSize - (at % pieceSize));
    const piece = await read(at, wanted);
    pieces.push(piece);
    at = piece.length < wanted ? end : at + wanted;
  }
  return Buffer.concat(pieces);
}

/** What the chip itself can reach: through the MMU, or past it. */
export function chipMemory(session: DebugSession, physical = false): Memory {
  return {
    read: (start, total) =>
      readPieces(start, total, MAX_DEBUG_BYTES, async (address, length) => {
        return (await session.call({ readMemory: { address, length, physical } })).data;
      }),
    write: async (address, data) => void (await session.call({ writeMemory: { address, data, physical } })),
  };
}

/** The address space of one Coyotos process. Pages for which `isLazy` holds read as the zeros that they will be. */
export function processMemory(
  session: DebugSession,
  asid: number,
  isLazy?: (address: number) => boolean,
): Memory {
  const physical = chipMemory(session, true);
  const tables = new KernelTables(physical);
  const find = (address: number): Promise<Mapping | undefined> => tables.translate(asid, address);
  return {
    read: (start, total) =>
      readPieces(start, total, PAGE_SIZE, async (address, length) => {
        const mapping = await find(address);
        return mapping
          ? physical.read(mapping.physical, length)
          : Buffer.alloc(isLazy?.(address) ? length : 0);
      }),
    async write(address, data) {
      for (let done = 0; done < data.length;) {
        const at = address + done;
        const mapping = await find(at);
        // A page that the process cannot write may be shared with others.
        if (!mapping?.writable)
          throw new CommandRefused(`the program has no page of its own to write at ${hex(at)}`);
        const piece = data.subarray(done, done + PAGE_SIZE - (at % PAGE_SIZE));
        await physical.write(mapping.physical, piece);
        done += piece.length;
      }
    },
  };
}

/** The chip's view, and where the TLBs lack a user address, that of the process whose ASID is loaded. */
export function boardMemory(session: DebugSession): Memory {
  const chip = chipMemory(session);
  return {
    write: chip.write,
    read: (start, total) =>
      readPieces(start, total, PAGE_SIZE, async (address, length) => {
        const bytes = await chip.read(address, length);
        if (bytes.length > 0 || address >= USER_TOP) return bytes;
        const { registers } = (await session.call({ inspect: true })).snapshot;
        const asid = Buffer.from(registers.find(({ name }) => name === 'asid')!.value).readUInt32BE();
        return processMemory(session, asid).read(address, length);
      }),
  };
}
