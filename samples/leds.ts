// Sweeps the LEDs, then lets buttons 0 to 2 toggle theirs until button 3 is pressed.
// With `coylab up` running: coylab run samples/leds.ts, and in another terminal: coylab press 0
import { CoyotosError, buttons, caps, io, leds, sleep } from 'coyotos-lab/board';

for (let led = 0; led < leds.count; led++) {
  // The system call itself: trap #5 with a capability, an offset, a width and a value.
  io.store(caps.leds, 0, 4, 1 << led);
  await sleep(50);
}
leds.write(0);

try {
  io.store(caps.leds.narrow(0, 4, { readOnly: true }), 0, 4, 0xff);
} catch (error) {
  if (!(error instanceof CoyotosError)) throw error;
  console.log(`A read-only capability cannot light them: ${error.code}`);
}

console.log('Press a button; button 3 ends the program.');
for (let button; (button = await buttons.pressed()) !== 3;) {
  leds.toggle(button);
  console.log(`Button ${button}: the LEDs are ${leds.read().toString(2).padStart(leds.count, '0')}`);
}
