import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { MachineEventInit } from '../../../common/generated/coylab/machine/v1/MachineEvent';
import type { MachineStatusInit } from '../../../common/generated/coylab/machine/v1/MachineStatus';
import { ByteLog, EventLog } from '../../../common/offset-log';
import { LOG, type Log } from '../../../common/service/log';
import { DEVICES_LOST } from '../control/devices-lost';
import type { MachineEventKind } from '../control/machine';
import { BusStream } from './bus-stream';
import { CpuThread } from './cpu-thread';
import { toProtoEnum } from './proto-enums';
import type { WorkerStatus } from './worker-messages';

const CONSOLE_BYTES_KEPT = 1 << 20;
const EVENTS_KEPT = 4096;
const LOG_LEVELS: Record<string, 'debug' | 'warn' | undefined> = {
  paused: 'debug',
  resumed: 'debug',
  warning: 'warn',
  advisory: 'warn',
};

/** The record of what the machine has said and what has happened to it. */
@Injectable()
export class MachineHistory {
  readonly console = new ByteLog(CONSOLE_BYTES_KEPT);
  readonly events = new EventLog<MachineEventInit>(EVENTS_KEPT);
  private readonly instance = randomUUID();

  constructor(
    cpu: CpuThread,
    private readonly bus: BusStream,
    @Inject(LOG) private readonly log: Log,
  ) {
    cpu.on('console', (data) => this.console.append(data));
    // The loss is recorded from the stream instead, because it counts even while the board is off.
    cpu.on('event', (kind, message, status) => kind !== 'devices-lost' && this.record(kind, message, status));
    bus.on('lost', async () => this.record('devices-lost', DEVICES_LOST, await cpu.call('loseDevices')));
    bus.on('connected', async () =>
      this.record('devices-connected', 'the device service is connected', await cpu.call('status')),
    );
  }

  describe(status: WorkerStatus): MachineStatusInit {
    return {
      ...status,
      state: toProtoEnum('RUN_STATE', status.state),
      pacing: toProtoEnum('PACING', status.pacing),
      devicesConnected: this.bus.connected,
      consoleOffset: this.console.end,
      eventOffset: this.events.end,
      instance: this.instance,
    };
  }

  private record(kind: MachineEventKind | 'devices-connected', message: string, status: WorkerStatus): void {
    const level = LOG_LEVELS[kind] ?? 'info';
    this.log[level]({ event: kind, cycles: status.cycles }, message);
    const after = { ...this.describe(status), eventOffset: this.events.end + 1 };
    this.events.append({ kind: toProtoEnum('EVENT_KIND', kind), message, status: after });
  }
}
