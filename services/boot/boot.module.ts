import { Module, type DynamicModule } from '@nestjs/common';
import type { Log } from '../../common/service/log';
import { BoardController } from './api/board.controller';
import { LeasesController } from './api/leases.controller';
import { ProgramsController } from './api/programs.controller';
import { LOG, SETTINGS } from './api/rpc';
import { TestersController } from './api/testers.controller';
import { DebugController } from './debug/debug.controller';
import { FaultsController } from './debug/faults.controller';
import { UpdateController } from './updates/update.controller';
import type { Parts } from './parts';
import type { Settings } from './settings';

@Module({
  controllers: [
    BoardController,
    ProgramsController,
    LeasesController,
    TestersController,
    UpdateController,
    DebugController,
    FaultsController,
  ],
})
export class BootModule {
  static of(parts: Parts, settings: Settings, log: Log): DynamicModule {
    return {
      module: BootModule,
      providers: [
        ...Object.values(parts).map((part: object) => ({ provide: part.constructor, useValue: part })),
        { provide: SETTINGS, useValue: settings },
        { provide: LOG, useValue: log },
      ],
    };
  }
}
