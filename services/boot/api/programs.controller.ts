import { Inject } from '@nestjs/common';
import type { KillProgramRequest } from '../../../common/generated/coylab/lab/v1/KillProgramRequest';
import type { KillProgramResponseInit } from '../../../common/generated/coylab/lab/v1/KillProgramResponse';
import type { ListProgramsRequest } from '../../../common/generated/coylab/lab/v1/ListProgramsRequest';
import type { ListProgramsResponseInit } from '../../../common/generated/coylab/lab/v1/ListProgramsResponse';
import type { ReadOutputRequest } from '../../../common/generated/coylab/lab/v1/ReadOutputRequest';
import type { ReadOutputResponseInit } from '../../../common/generated/coylab/lab/v1/ReadOutputResponse';
import type { ReleaseProgramRequest } from '../../../common/generated/coylab/lab/v1/ReleaseProgramRequest';
import type { ReleaseProgramResponseInit } from '../../../common/generated/coylab/lab/v1/ReleaseProgramResponse';
import type { StartProgramRequest } from '../../../common/generated/coylab/lab/v1/StartProgramRequest';
import type { StartProgramResponseInit } from '../../../common/generated/coylab/lab/v1/StartProgramResponse';
import type { WaitInputWantedRequest } from '../../../common/generated/coylab/lab/v1/WaitInputWantedRequest';
import type { WaitInputWantedResponseInit } from '../../../common/generated/coylab/lab/v1/WaitInputWantedResponse';
import type { WaitProgramRequest } from '../../../common/generated/coylab/lab/v1/WaitProgramRequest';
import type { WaitProgramResponseInit } from '../../../common/generated/coylab/lab/v1/WaitProgramResponse';
import type { WriteInputRequest } from '../../../common/generated/coylab/lab/v1/WriteInputRequest';
import type { WriteInputResponseInit } from '../../../common/generated/coylab/lab/v1/WriteInputResponse';
import { Programs } from '../programs/programs';
import { endMessage, programMessage } from './messages';
import { LabService, Streaming, Unary, type Caller } from './rpc';

@LabService('ProgramService')
export class ProgramsController {
  constructor(@Inject(Programs) private readonly programs: Programs) {}

  @Unary({ access: 'tester' })
  async startProgram(
    request: StartProgramRequest,
    { name, signal }: Caller,
  ): Promise<StartProgramResponseInit> {
    const program = this.programs.start(name, request);
    if (request.held) await program.changes.until(() => program.asid !== undefined || program.end, signal);
    return { program: programMessage(program.describe(true)), asid: program.asid };
  }

  @Unary({ access: 'tester' })
  releaseProgram({ id }: ReleaseProgramRequest, caller: Caller): ReleaseProgramResponseInit {
    this.programs.find(caller, id).release();
    return {};
  }

  @Unary({ access: 'watch' })
  listPrograms({ includeEnded }: ListProgramsRequest, caller: Caller): ListProgramsResponseInit {
    return { programs: this.programs.list(caller, includeEnded).map(programMessage) };
  }

  @Unary({ access: 'watch' })
  async waitProgram({ id }: WaitProgramRequest, caller: Caller): Promise<WaitProgramResponseInit> {
    const program = this.programs.find(caller, id, { orAdmin: true });
    const end = program.owner === caller.name ? program.attend(caller.signal) : program.ended(caller.signal);
    return { end: endMessage(await end) };
  }

  @Streaming({ access: 'watch' })
  async *readOutput(
    { id, offset, follow }: ReadOutputRequest,
    caller: Caller,
  ): AsyncGenerator<ReadOutputResponseInit> {
    for await (const chunk of this.programs.find(caller, id).output.read(offset, follow, caller.signal)) {
      yield { offset: chunk.offset, stderr: chunk.stream === 'stderr', data: chunk.data };
    }
  }

  @Unary({ access: 'watch' })
  async writeInput({ id, data, close }: WriteInputRequest, caller: Caller): Promise<WriteInputResponseInit> {
    await this.programs.find(caller, id).input.write(data, close, caller.signal);
    return {};
  }

  @Unary({ access: 'watch' })
  async waitInputWanted(
    { id }: WaitInputWantedRequest,
    caller: Caller,
  ): Promise<WaitInputWantedResponseInit> {
    return { wanted: await this.programs.find(caller, id).input.firstWanted(caller.signal) };
  }

  @Unary({ access: 'tester' }) async killProgram(
    { id }: KillProgramRequest,
    caller: Caller,
  ): Promise<KillProgramResponseInit> {
    await this.programs.kill(caller, id);
    return {};
  }
}
