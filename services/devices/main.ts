/** The device service. */
import { z } from 'zod';
import { runService } from '../../common/service/run-service';
import { loadServiceSecret, requireSecret, secretFileSetting } from '../../common/service/secret';
import { serviceSettings } from '../../common/service/settings';
import { DevicesModule } from './service/devices.module';

void runService({
  name: 'devices',
  protoPackage: 'coylab.devices.v1',
  settings: serviceSettings(7072).extend({
    /** The folder that holds the flash images. */
    state: z.string().default('.coylab'),
    secretFile: secretFileSetting,
  }),
  setUp: ({ state, secretFile }, log) => ({
    module: DevicesModule.inFolder(state, log),
    channelOptions: { interceptors: [requireSecret(loadServiceSecret(secretFile))] },
  }),
});
