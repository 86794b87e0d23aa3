import { basename } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../../common/errors';
import { findLab } from '../../client/connect';
import type { Lab } from '../../client/lab';
import type { ConnectOptions } from '../../client/locate';
import type { Program } from '../../client/program';
import { compile, requireReadable } from '../../compile';
import type { BoardOptions } from '../../local-lab/options';
import { startPrivateLab } from '../../local-lab/private-lab';
import { addBoardOptions, boardOptionsIn } from '../board-options';
import { copyOutput, reportEnd } from '../follow-program';
import { addLabOptions, parseSeconds } from '../options';
import { interruption, note } from '../outcome';

interface RunOptions extends ConnectOptions, BoardOptions {
  timeout?: number;
  wait?: number;
  detach?: boolean;
  check?: boolean;
}

async function chooseLab(options: RunOptions, signal: AbortSignal): Promise<Lab> {
  const board = boardOptionsIn(options);
  const hasBoardOptions = Object.keys(board).length > 0;
  if (hasBoardOptions && (options.lab ?? options.state)) {
    throw new UsageError("the board's options are for a private lab; give them to `coylab up` for any other");
  }
  const lab = hasBoardOptions ? undefined : await findLab(options);
  if (lab) return lab;
  if (options.detach) throw new UsageError('--detach needs a lab that goes on running; start one with `coylab up`');
  return (await startPrivateLab(board, signal)).lab;
}

async function forwardInput(program: Program): Promise<void> {
  try {
    for await (const data of process.stdin as AsyncIterable<Buffer>) await program.write(data);
  } finally {
    await program.closeInput();
  }
}

async function runOn(lab: Lab, elf: Uint8Array, name: string, args: string[], options: RunOptions, signal: AbortSignal): Promise<void> {
  const { timeout, wait, detach } = options;
  const onWaiting = (reason: string): void => note(`waiting: ${reason}`);
  const program = await lab.start(elf, { name, args, timeout, wait, detached: detach, input: detach ? '' : undefined, onWaiting });
  if (detach) return console.log(program.id);
  // Whatever keeps input from the program also ends the wait for it, which says why.
  forwardInput(program).catch(() => {});
  try {
    await copyOutput(program, { signal });
    await reportEnd(program, name);
  } finally {
    if (signal.aborted) await program.kill();
  }
}

async function run(file: string, args: string[], options: RunOptions): Promise<void> {
  requireReadable(file);
  const unneeded = new AbortController();
  const interrupted = interruption();
  // A private lab boots while the program compiles.
  const starting = chooseLab(options, AbortSignal.any([interrupted, unneeded.signal]));
  starting.catch(() => {});
  try {
    const elf = await compile(file, options);
    await runOn(await starting, elf, basename(file), args, options, interrupted);
  } catch (error) {
    if (!interrupted.aborted) throw error;
  } finally {
    unneeded.abort();
    await starting.then((lab) => lab.close(), () => {});
  }
}

export function define(command: Command): void {
  command
    .description('compile a program and run it on the board; without a lab, on a private one')
    .argument('<file>', 'a .ts, .js, .wasm, .c, .S or .elf file')
    .argument('[args...]', "the program's arguments, after --")
    .option('--timeout <seconds>', 'stop it after this long, and exit with 124', parseSeconds)
    .option('--wait <seconds>', "wait this long for another tester's lease to end", parseSeconds)
    .option('-d, --detach', 'print its number and leave it running')
    .option('--check', "check TypeScript's types first");
  addBoardOptions(addLabOptions(command)).action(run);
}
