import type { StampedInput } from '../../common/recording/inputs';
import type { Chip } from './chip';

/** A moment of a run. The cycle alone would not do, since taking an interrupt costs none. */
export type Stamp = Omit<StampedInput, 'input'>;

export function stampOf(chip: Chip | undefined): Stamp {
  return { cycle: chip?.time ?? 0, interrupts: chip?.cpu.counters().interrupts ?? 0 };
}

/** For a chip that has come to the stamp's cycle: enters the interrupt that was entered before that moment, if any. */
export function reachWithinCycle(chip: Chip, { interrupts }: Stamp): void {
  if (stampOf(chip).interrupts < interrupts) chip.cpu.takePendingInterrupt();
}
