import { Inject } from '@nestjs/common';
import type { DebugRequest } from '../../../common/generated/coylab/debug/v1/DebugRequest';
import type { DebugResponse } from '../../../common/generated/coylab/debug/v1/DebugResponse';
import type { DebugServiceDefinition } from '../../../common/generated/coylab/machine/v1/DebugService';
import { type Caller, Duplex, LabService } from '../api/rpc';
import { Peers } from '../board/peers';

/** Passes a session on to the machine for as long as the caller holds the lease. */
@LabService('DebugService')
export class DebugController {
  constructor(@Inject(Peers) private readonly peers: Peers) {}

  @Duplex()
  debug(requests: AsyncIterable<DebugRequest>, { signal }: Caller): AsyncGenerator<DebugResponse> {
    return this.peers.machineChannel
      .service<DebugServiceDefinition>('DebugService')
      .duplex('Debug', requests, signal);
  }
}
