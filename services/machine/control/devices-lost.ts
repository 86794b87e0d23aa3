/** In a file of its own, so that the service's main thread need not load the emulator. */
export const DEVICES_LOST = 'the device service went away';
