import type { Metadata } from '@grpc/grpc-js';
import { type DynamicModule, Module } from '@nestjs/common';
import type { Log } from '../../../common/service/log';
import { BusStream } from './bus-stream';
import { CpuThread } from './cpu-thread';
import { DebugController, LOG } from './debug.controller';
import { Journal } from './journal';
import { MachineController } from './machine.controller';

@Module({ controllers: [MachineController, DebugController] })
export class MachineModule {
  static wiredTo(devicesAddress: string, credentials: Metadata, log: Log): DynamicModule {
    const cpu = new CpuThread();
    const bus = new BusStream(devicesAddress, credentials, log);
    cpu.on('bus', (request) => bus.exchange(request, (reply) => cpu.reply(reply)));
    bus.on('attention', () => void cpu.call('attention'));
    return {
      module: MachineModule,
      providers: [
        { provide: LOG, useValue: log },
        { provide: CpuThread, useValue: cpu },
        { provide: BusStream, useValue: bus },
        { provide: 'shutdown', useValue: { onApplicationShutdown: () => bus.close() } },
        { provide: Journal, useValue: new Journal(cpu, bus, log) },
      ],
    };
  }
}
