// `npm start`: boots a board, runs two TypeScript programs on it that talk over IPC, and shows what they did.
import { compile, startLab, type Lab, type Program } from 'coyotos-lab';
import { samplePath } from './sample-path';
import { terminalPicture } from './terminal-picture';

const PROGRAM_SECONDS = 150;
const LED_COUNT = 8;

async function* linesOf(program: Program): AsyncGenerator<string> {
  let unfinished = '';
  for await (const { data } of program.output()) {
    const lines = (unfinished + data).split('\n');
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
}

/** Runs a program, shows what it prints, and presses a button when it asks for one. */
async function run(lab: Lab, name: string, elf: Uint8Array): Promise<void> {
  const program = await lab.start(elf, { name, timeout: PROGRAM_SECONDS });
  for await (const line of linesOf(program)) {
    console.log(`  ${name}: ${line}`);
    if (line === 'waiting for a button') await lab.pressButton(2);
  }
  const { status, reason } = await program.wait();
  if (status !== 0) throw new Error(`${name} did not end well: ${reason}`);
}

async function show(lab: Lab): Promise<void> {
  const { leds, cycles } = await lab.status();
  const lamps = Array.from({ length: LED_COUNT }, (_, led) => (leds & (1 << led) ? '●' : '○'));
  const inColour = process.stdout.isTTY === true && process.stdout.hasColors(2 ** 24);
  console.log(`\nThe LCD, after ${Math.round(cycles / 1e6)} million cycles:`);
  console.log(terminalPicture(await lab.screen(), inColour).join('\n'));
  console.log(`\nLEDs 0 to 7: ${lamps.join(' ')}`);
}

async function main(): Promise<void> {
  console.log(
    'Compiling samples/demo. The first time, the JavaScript engine is translated to ColdFire code too.',
  );
  const server = await compile(samplePath('demo/fractal-server.ts'));
  const painter = await compile(samplePath('demo/painter.ts'));

  console.log('\nStarting the three services and powering the MCF5485:');
  const lab = await startLab();
  try {
    const { state, reason, stages } = await lab.status();
    for (const stage of stages) console.log(`  ${stage}`);
    if (state !== 'running') throw new Error(`the board did not boot: ${reason}`);

    console.log('\nRunning two Coyotos processes:');
    await Promise.all([run(lab, 'server', server), run(lab, 'painter', painter)]);
    await show(lab);
  } finally {
    await lab.close();
  }
  console.log('\nNext: `npx coylab run samples/hello.ts`, or `npx coylab up` for a lab with a web page.');
}

main().catch((error: Error) => {
  console.error(`demo: ${error.message}`);
  process.exitCode = 1;
});
