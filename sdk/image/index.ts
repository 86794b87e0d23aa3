export { factoryFlash } from './factory';
export { makeFirmware, stockFirmware, type Firmware } from './firmware';
export { ensureLabKeys, LabKeys } from './lab-keys';
export { describeBootFailure } from './verdicts';
