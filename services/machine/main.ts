/** The machine service. */
import { runService } from '../../common/service/run-service';
import {
  loadServiceSecret,
  requireSecret,
  secretFileSetting,
  secretMetadata,
} from '../../common/service/secret';
import { addressSetting, serviceSettings } from '../../common/service/settings';
import { MachineModule } from './service/machine.module';

/** The largest message is a direct load. */
const MAX_MESSAGE_BYTES = 32 << 20;

void runService({
  name: 'machine',
  protoPackage: 'coylab.machine.v1',
  settings: serviceSettings(7071).extend({
    /** The device service's address. */
    devices: addressSetting.default('127.0.0.1:7072'),
    secretFile: secretFileSetting,
  }),
  setUp: ({ devices, secretFile }, log) => {
    const secret = loadServiceSecret(secretFile);
    return {
      module: MachineModule.wiredTo(devices, secretMetadata(secret), log),
      channelOptions: {
        interceptors: [requireSecret(secret)],
        'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
      },
    };
  },
});
