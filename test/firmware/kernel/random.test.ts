import { FaultCode } from '../../../common/definitions/coyotos';
import { checkRandomCalls } from '../../../harness/kernel/random-calls';
import { DESIGN_NAMES } from '../../../harness/kernel/root-program';
import { SharedMachine } from '../../../harness/shared-machine';
import { CROSS_COMPILER, describeNeeding } from '../../support/tools';
import { checkRandomSpaces } from '../../../harness/kernel/random-spaces';

describeNeeding(CROSS_COMPILER)('seeded random use of the kernel', () => {
  const machine = new SharedMachine();
  const runs = DESIGN_NAMES.flatMap((design) => [2, 3].map((seed) => ({ design, seed })));

  test.each(runs)(
    'GPT graphs under edit translate as the model does: $design, seed $seed',
    ({ design, seed }) => {
      const { outcomes, overtaken, throughWindows, toMemoryHandlers, above32Bits } = checkRandomSpaces(
        { design, machine },
        seed,
        1000,
      );
      const { NO_FAULT, INVALID_DATA_REFERENCE, INVALID_CAP_REFERENCE, NO_EXECUTE, ACCESS_VIOLATION } =
        FaultCode;
      const { DATA_ACCESS_TYPE_ERROR, CAP_ACCESS_TYPE_ERROR, MALFORMED_SPACE } = FaultCode;
      const codes = [NO_FAULT, INVALID_DATA_REFERENCE, INVALID_CAP_REFERENCE, NO_EXECUTE, ACCESS_VIOLATION];
      for (const code of [...codes, DATA_ACCESS_TYPE_ERROR, CAP_ACCESS_TYPE_ERROR, MALFORMED_SPACE]) {
        expect(outcomes[code]).toBeGreaterThan(5);
      }
      expect(Math.min(overtaken, throughWindows, toMemoryHandlers)).toBeGreaterThan(50);
      expect(above32Bits).toBeGreaterThan(5);
    },
  );

  test('random calls neither stop the kernel, disturb a neighbour nor gain a capability', () => {
    const calls = 30_000;
    const report = checkRandomCalls({ machine }, 1, calls);
    expect(report.calls).toBeGreaterThanOrEqual(calls);
    expect(report.succeeded.length).toBeGreaterThan(55);
    expect(Math.min(report.messages_received, report.faults, report.capabilities_audited)).toBeGreaterThan(
      100,
    );
    expect(report.rescinds).toBeGreaterThan(10);
  });
});
