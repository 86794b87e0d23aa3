/** Only the kernel can tell a program's fault from a page or an FPU that is about to be supplied. */
import { FaultCode } from '../../../common/definitions/coyotos';
import { hex } from '../../../common/hex';
import { KernelTables } from '../kernel-tables';
import { chipMemory } from '../memory';
import { chipStateOf } from '../report';
import type { DebugSession } from '../session';
import { Signal } from './signals';
import type { Fault, FaultHook } from './stub';

/** The other faults are those of memory, and their information is an address. */
const SIGNALS: Record<number, number | undefined> = {
  [FaultCode.MALFORMED_SYSCALL]: Signal.SYS,
  [FaultCode.NO_SCHEDULE]: Signal.ABRT,
  [FaultCode.BREAK_POINT]: Signal.TRAP,
  [FaultCode.BAD_OPCODE]: Signal.ILL,
  [FaultCode.DIV_ZERO]: Signal.FPE,
  [FaultCode.BAD_ALIGN]: Signal.BUS,
  [FaultCode.FP_FAULT]: Signal.FPE,
  [FaultCode.SYSCALL_ENTRY]: Signal.TRAP,
  [FaultCode.SYSCALL_RETURN]: Signal.TRAP,
};

function describeFault(code: number, information: number): Fault {
  const [name = code] = Object.entries(FaultCode).find(([, value]) => value === code) ?? [];
  const what = `Coyotos fault ${name}`;
  const signal = SIGNALS[code];
  return signal
    ? { signal, message: what }
    : { signal: Signal.SEGV, message: `${what} at ${hex(information)}` };
}

/** Undefined under a kernel that has no block for debuggers. */
export async function findFaultHook(session: DebugSession, asid: number): Promise<FaultHook | undefined> {
  const layout = await new KernelTables(chipMemory(session, true)).layout();
  const read = async (): Promise<Fault | undefined> => {
    const { a7 } = chipStateOf((await session.call({ inspect: true })).snapshot).registers;
    // The three arguments lie above the return address.
    const words = await chipMemory(session).read(a7 + 4, 12);
    if (words.length < 12 || words.readUInt32BE(0) !== asid) return undefined;
    return describeFault(words.readUInt32BE(4), words.readUInt32BE(8));
  };
  return layout && { address: layout.faultHook, read };
}
