import { UsageError } from '../../common/errors';
import type { FaultServiceDefinition } from '../../common/generated/coylab/lab/v1/FaultService';
import type { Connection, ServiceClient } from './connection';
import { requireWhole } from './whole-number';

export type FlashName = 'boot' | 'code';

export interface FlashCutOptions {
  /** How much of the operation gets done, from 0 to 1. The default is half. */
  progress?: number;
  /** Chooses the bits that have changed by then. */
  seed?: number;
}

function placeIn(flash: FlashName, offset: number): { bootFlash: boolean; offset: number } {
  if (flash !== 'boot' && flash !== 'code')
    throw new UsageError(`the flashes are boot and code, not ${flash}`);
  requireWhole('the offset', offset, 0);
  return { bootFlash: flash === 'boot', offset };
}

/** Breaking the board on purpose, under the lease. After a cut the board stays off until `Lab.reset`. */
export class Faults {
  private readonly service: ServiceClient<FaultServiceDefinition>;

  /** @internal */
  constructor(connection: Connection) {
    this.service = connection.service('FaultService');
  }

  /** Cuts the power after this many more instructions. The count goes on across resets and power cycles. */
  async cutPowerAfter(instructions: number): Promise<void> {
    requireWhole('the number of instructions', instructions, 0, Number.MAX_SAFE_INTEGER);
    await this.service.call('CutPower', { afterInstructions: instructions });
  }

  /** Cuts the power within a coming program or erase operation, on either flash: 1 is the next. */
  async cutPowerInFlash(
    operation: number,
    { progress = 0.5, seed = 0 }: FlashCutOptions = {},
  ): Promise<void> {
    requireWhole('the operation', operation, 1);
    requireWhole('the seed', seed, 0);
    await this.service.call('CutPower', { inFlash: { operation, progress, seed } });
  }

  /** Inverts bits of one byte for good, and gives its new value. */
  async flipBits(flash: FlashName, offset: number, mask = 1): Promise<number> {
    requireWhole('the mask', mask, 1, 0xff);
    return (await this.service.call('FlipFlashBits', { ...placeIn(flash, offset), mask })).value;
  }

  /** Makes every program and erase of the block that holds `offset` fail, and says which block that is. */
  async failBlock(flash: FlashName, offset: number): Promise<{ offset: number; size: number }> {
    return this.service.call('FailFlashBlock', placeIn(flash, offset));
  }

  /** Cancels coming cuts and mends failing blocks. Flipped bits stay flipped. */
  async clear(): Promise<void> {
    await this.service.call('ClearFaults', {});
  }
}
