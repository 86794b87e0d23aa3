import { Inject } from '@nestjs/common';
import { Refusal, UsageError } from '../../../common/errors';
import type { Flash } from '../../../common/generated/coylab/devices/v1/Flash';
import type { CutPowerRequest } from '../../../common/generated/coylab/lab/v1/CutPowerRequest';
import type { FailFlashBlockRequest } from '../../../common/generated/coylab/lab/v1/FailFlashBlockRequest';
import type { FailFlashBlockResponseInit } from '../../../common/generated/coylab/lab/v1/FailFlashBlockResponse';
import type { FlipFlashBitsRequest } from '../../../common/generated/coylab/lab/v1/FlipFlashBitsRequest';
import type { FlipFlashBitsResponseInit } from '../../../common/generated/coylab/lab/v1/FlipFlashBitsResponse';
import { type Grant, Leases } from '../access/leases';
import { type Caller, LabService, Unary } from '../api/rpc';
import { Peers } from '../board/peers';
import { Journal } from '../journal';

const flashOf = (bootFlash: boolean): Flash => (bootFlash ? 'FLASH_BOOT' : 'FLASH_CODE');

@LabService('FaultService')
export class FaultsController {
  /** The lease under which faults were last armed. They must never lie in wait for another tester. */
  private armedUnder?: Grant;

  constructor(
    @Inject(Peers) private readonly peers: Peers,
    @Inject(Leases) private readonly leases: Leases,
    @Inject(Journal) journal: Journal,
  ) {
    leases.changes.listen(() => {
      const wasAcquired = Boolean(this.armedUnder?.ttlMs);
      if (wasAcquired && this.armedUnder?.end) this.disarm();
      else if (leases.current) this.makeSafeFor(leases.current.holder);
    });
    void this.followPrograms(journal);
  }

  @Unary()
  async cutPower({ afterInstructions, inFlash }: CutPowerRequest): Promise<object> {
    this.armedUnder = this.leases.current;
    if (inFlash) return this.peers.devices.call('CutPowerInFlash', inFlash);
    if (afterInstructions === undefined) throw new UsageError('say when to cut the power');
    return this.peers.machine.call('CutPower', { afterInstructions });
  }

  @Unary()
  async flipFlashBits(
    { bootFlash, offset, mask }: FlipFlashBitsRequest,
    { isAdmin }: Caller,
  ): Promise<FlipFlashBitsResponseInit> {
    if (bootFlash && !isAdmin) {
      throw new Refusal(
        'PERMISSION_DENIED',
        "the boot flash holds the board's keys, so only the lab's administrator may change it",
      );
    }
    return this.peers.devices.call('FlipFlashBits', { flash: flashOf(bootFlash), offset, mask });
  }

  @Unary()
  async failFlashBlock({ bootFlash, offset }: FailFlashBlockRequest): Promise<FailFlashBlockResponseInit> {
    this.armedUnder = this.leases.current;
    return this.peers.devices.call('FailFlashBlock', { flash: flashOf(bootFlash), offset });
  }

  @Unary()
  clearFaults(): Promise<object> {
    return this.clear();
  }

  private async clear(): Promise<object> {
    this.armedUnder = undefined;
    await Promise.all([this.peers.machine.call('CutPower', {}), this.peers.devices.call('ClearFaults', {})]);
    return {};
  }

  /** A service that cannot be reached has died, and its faults with it. */
  private disarm(): void {
    this.clear().catch(() => {});
  }

  private makeSafeFor(tester: string): void {
    if (this.armedUnder && this.armedUnder.holder !== tester) this.disarm();
  }

  private async followPrograms(journal: Journal): Promise<void> {
    for await (const { entries } of journal.readEvents(
      { offset: 0, follow: true },
      new AbortController().signal,
    )) {
      for (const event of entries) {
        if (event.type === 'program' && event.program.state === 'running')
          this.makeSafeFor(event.program.owner);
      }
    }
  }
}
