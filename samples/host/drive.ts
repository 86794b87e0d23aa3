// Drives the board from Node: starts a lab of its own, runs a program, presses its buttons and reads the LEDs.
// After `npm run build`: node dist/samples/host/drive.js
import { startLab } from 'coyotos-lab';
import { samplePath } from './sample-path';

async function main(): Promise<void> {
  const lab = await startLab();
  try {
    const hello = await lab.run(samplePath('hello.ts'), { args: ['SDK'] });
    console.log(`hello.ts ended with ${hello.status} and said: ${hello.stdout.trim()}`);

    const program = await lab.start(samplePath('leds.ts'), { timeout: 60 });
    let printed = '';
    for await (const { data } of program.output()) {
      printed += data;
      if (printed.includes('Press a button')) break;
    }
    for (const button of [0, 2, 3]) await lab.pressButton(button);
    await program.wait();
    console.log(`leds.ts left the LEDs at ${(await lab.status()).leds.toString(2).padStart(8, '0')}`);
  } finally {
    await lab.close();
  }
}

void main();
