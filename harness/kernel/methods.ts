/** Runs programs/methods, and checks that its tests leave out no method, exception or fault code. */
import { deepStrictEqual, ok } from 'node:assert';
import { Cpld, MemoryMap } from '../../common/definitions/board';
import { Exception, FaultCode } from '../../common/definitions/coyotos';
import { Op } from '../../common/definitions/coyotos-ops';
import { finish, RootProgram, type Setup } from './root-program';

/** Those that end the system or need the host's help have scenes of their own, in test/firmware/kernel. */
const IN_SCENES = ['SYS_CTL_HALT', 'SYS_CTL_POWER_DOWN', 'SYS_CTL_REBOOT', 'ALLOC_COUNT_ROLLOVER'];
/** No kernel object grants the first, the kernel sends the second, and the third is no fault. */
const NEVER_SEEN = ['CAP_DESTROY', 'HANDLER_HANDLE', 'NO_FAULT'];

let program: RootProgram | undefined;

function missing(names: Record<string, number>, seen: Uint8Array): string[] {
  return Object.keys(names).filter(
    (name) => !seen[names[name]] && ![...IN_SCENES, ...NEVER_SEEN].includes(name),
  );
}

/** Gives the number of tests that ran. */
export function checkMethods(setup: Setup, { skipLongTests = false } = {}): number {
  program ??= new RootProgram('methods', ['-O1', '-include', 'methods/record.h']);
  const board = program.load(setup, { skip_long_tests: Number(skipLongTests) });
  const busAddresses = new Set<number>();
  board.chip.onBusCycle = ({ address }) => busAddresses.add(address & ~3);
  finish(board);
  board.chip.onBusCycle = undefined;

  deepStrictEqual(missing(Op, program.bytesOf(board, 'methods_seen')), []);
  deepStrictEqual(missing(Exception, program.bytesOf(board, 'exceptions_seen')), []);
  deepStrictEqual(missing(FaultCode, program.bytesOf(board, 'faults_seen')), []);
  // programs/methods/devices.c aims its refused calls at the one register, and lights the LEDs through the other.
  ok(!busAddresses.has((MemoryMap.CPLD_BASE + Cpld.LEDS_TOGGLE) | 0), 'a refused I/O call made a bus cycle');
  ok(
    busAddresses.has((MemoryMap.CPLD_BASE + Cpld.LEDS) | 0) && board.state.leds === 0xa5,
    'the LEDs were not lit',
  );
  return board.console.match(/^test: /gm)!.length;
}
