import { checkMethods } from '../../../harness/kernel/methods';
import { DESIGN_NAMES } from '../../../harness/kernel/root-program';
import { SharedMachine } from '../../../harness/shared-machine';
import { CROSS_COMPILER, describeNeeding } from '../../support/tools';

describeNeeding(CROSS_COMPILER)('every method, exception and fault code, tested on the board', () => {
  const [machine, withCaches] = [new SharedMachine(), new SharedMachine()];

  test.each(DESIGN_NAMES)('%s', (design) => {
    expect(checkMethods({ design, machine })).toBeGreaterThan(70);
  });

  test.each(DESIGN_NAMES)('%s, with caches that hold data', (design) => {
    expect(
      checkMethods({ design, caches: true, machine: withCaches }, { skipLongTests: true }),
    ).toBeGreaterThan(70);
  });

  test("with the kernel's heap mapped through the TLB", () => {
    expect(checkMethods({ heapInTlb: true, machine }, { skipLongTests: true })).toBeGreaterThan(70);
  });
});
