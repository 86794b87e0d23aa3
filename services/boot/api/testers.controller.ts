import { Inject } from '@nestjs/common';
import type { AddTesterRequest } from '../../../common/generated/coylab/lab/v1/AddTesterRequest';
import type { AddTesterResponseInit } from '../../../common/generated/coylab/lab/v1/AddTesterResponse';
import type { ListTestersResponseInit } from '../../../common/generated/coylab/lab/v1/ListTestersResponse';
import type { RevokeTesterRequest } from '../../../common/generated/coylab/lab/v1/RevokeTesterRequest';
import type { RevokeTesterResponseInit } from '../../../common/generated/coylab/lab/v1/RevokeTesterResponse';
import { Testers } from '../access/testers';
import { LabService, Unary } from './rpc';

@LabService('TesterService')
export class TestersController {
  constructor(@Inject(Testers) private readonly testers: Testers) {}

  @Unary({ access: 'admin' })
  addTester({ name }: AddTesterRequest): AddTesterResponseInit {
    return { token: this.testers.add(name) };
  }

  @Unary({ access: 'admin' })
  revokeTester({ name }: RevokeTesterRequest): RevokeTesterResponseInit {
    this.testers.revoke(name);
    return {};
  }

  @Unary({ access: 'admin' })
  listTesters(): ListTestersResponseInit {
    return {
      testers: this.testers.list().map(({ name, addedAt }) => ({ name, addTimeMs: addedAt.getTime() })),
    };
  }
}
