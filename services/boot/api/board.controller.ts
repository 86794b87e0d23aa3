import { Inject } from '@nestjs/common';
import type { AdvanceRequest } from '../../../common/generated/coylab/lab/v1/AdvanceRequest';
import type { AdvanceResponseInit } from '../../../common/generated/coylab/lab/v1/AdvanceResponse';
import type { GetScreenResponseInit } from '../../../common/generated/coylab/lab/v1/GetScreenResponse';
import type { GetStatusResponseInit } from '../../../common/generated/coylab/lab/v1/GetStatusResponse';
import type { ReadConsoleRequest } from '../../../common/generated/coylab/lab/v1/ReadConsoleRequest';
import type { ReadConsoleResponseInit } from '../../../common/generated/coylab/lab/v1/ReadConsoleResponse';
import type { ReadEventsRequest } from '../../../common/generated/coylab/lab/v1/ReadEventsRequest';
import type { ReadEventsResponseInit } from '../../../common/generated/coylab/lab/v1/ReadEventsResponse';
import type { ResetRequest } from '../../../common/generated/coylab/lab/v1/ResetRequest';
import type { ResetResponseInit } from '../../../common/generated/coylab/lab/v1/ResetResponse';
import type { SetButtonRequest } from '../../../common/generated/coylab/lab/v1/SetButtonRequest';
import type { SetButtonResponseInit } from '../../../common/generated/coylab/lab/v1/SetButtonResponse';
import type { SetPowerRequest } from '../../../common/generated/coylab/lab/v1/SetPowerRequest';
import type { SetPowerResponseInit } from '../../../common/generated/coylab/lab/v1/SetPowerResponse';
import type { WriteConsoleRequest } from '../../../common/generated/coylab/lab/v1/WriteConsoleRequest';
import type { WriteConsoleResponseInit } from '../../../common/generated/coylab/lab/v1/WriteConsoleResponse';
import { Lcd } from '../../../common/definitions/board';
import { UsageError } from '../../../common/errors';
import { makeFirmware } from '../../../sdk/image';
import { Leases } from '../access/leases';
import { Board } from '../board/board';
import { Peers } from '../board/peers';
import { Stepper } from '../board/stepper';
import { Journal } from '../journal';
import { checkInputSize } from '../programs/input';
import { Programs } from '../programs/programs';
import { boardMessage, eventMessage, leaseMessage } from './messages';
import { LabService, Streaming, Unary, type Caller } from './rpc';

@LabService('BoardService')
export class BoardController {
  constructor(
    @Inject(Board) private readonly board: Board,
    @Inject(Peers) private readonly peers: Peers,
    @Inject(Stepper) private readonly stepper: Stepper,
    @Inject(Programs) private readonly programs: Programs,
    @Inject(Leases) private readonly leases: Leases,
    @Inject(Journal) private readonly journal: Journal,
  ) {}

  @Unary({ access: 'watch' })
  async getStatus(_request: unknown, { name }: Caller): Promise<GetStatusResponseInit> {
    const cycles = await this.board.refresh();
    const { status, panel } = this.board;
    return {
      board: boardMessage(status),
      leds: panel.leds,
      buttons: panel.buttons,
      cycles,
      programs: this.programs.activeCount,
      lease: leaseMessage(this.leases.status),
      caller: name,
    };
  }

  @Unary()
  async reset(
    { directLoad, forceRecovery }: ResetRequest,
    { name, signal }: Caller,
  ): Promise<ResetResponseInit> {
    const given = (bytes: Buffer): Buffer | undefined => (bytes.length > 0 ? bytes : undefined);
    if (directLoad && forceRecovery)
      throw new UsageError("a load straight into memory skips the boot ROM's recovery");
    const firmware = directLoad
      ? makeFirmware({ kernelElf: given(directLoad.kernel), systemImage: given(directLoad.system) })
      : undefined;
    return {
      board: boardMessage(
        await this.board.reset(`${name} reset the board`, { directLoad: firmware, forceRecovery }, signal),
      ),
    };
  }

  @Unary()
  async setPower({ on }: SetPowerRequest, { name, signal }: Caller): Promise<SetPowerResponseInit> {
    if (!on) await this.board.powerOff(`${name} switched the board off`, signal);
    else if (!this.board.boot) await this.board.restart(`${name} switched the board on`, {}, signal);
    return { board: boardMessage(await this.board.bootEnded(signal)) };
  }

  @Streaming({ access: 'watch' })
  async *readEvents(request: ReadEventsRequest, { signal }: Caller): AsyncGenerator<ReadEventsResponseInit> {
    for await (const { offset, entries } of this.journal.readEvents(request, signal)) {
      for (const [index, event] of entries.entries()) {
        yield { ...eventMessage(event), offset: offset + index, epoch: this.journal.epoch };
      }
    }
  }

  @Streaming({ access: 'watch' })
  async *readConsole(
    request: ReadConsoleRequest,
    { signal }: Caller,
  ): AsyncGenerator<ReadConsoleResponseInit> {
    if (!request.follow) await this.board.refresh();
    for await (const { offset, entries } of this.journal.readConsole(request, signal)) {
      yield { offset, epoch: this.journal.epoch, data: entries };
    }
  }

  @Unary()
  async writeConsole({ data }: WriteConsoleRequest, { signal }: Caller): Promise<WriteConsoleResponseInit> {
    checkInputSize(data);
    return this.peers.machine.call('WriteConsole', { data }, signal);
  }

  @Unary({ access: 'watch' })
  async getScreen(_request: unknown, { signal }: Caller): Promise<GetScreenResponseInit> {
    const { pixels } = await this.peers.devices.call('ReadLcd', {}, signal);
    return { width: Lcd.WIDTH, height: Lcd.HEIGHT, pixels };
  }

  @Unary({ access: 'tester' })
  async setButton(
    { button, down }: SetButtonRequest,
    { name, signal }: Caller,
  ): Promise<SetButtonResponseInit> {
    this.leases.requireNoObstacle(name);
    return this.peers.devices.call('SetButton', { button, pressed: down }, signal);
  }

  @Unary()
  async advance({ cycles, untilActivity }: AdvanceRequest, { signal }: Caller): Promise<AdvanceResponseInit> {
    const activity = (): number => this.programs.activity + this.journal.console.end;
    const before = activity();
    const reached = await this.stepper.advance(cycles, () => untilActivity && activity() !== before, signal);
    return { cycles: reached, activity: activity() !== before };
  }
}
