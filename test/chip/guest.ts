// Assembles small programs and runs them on our chip or on QEMU.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtPath } from '../../common/paths';
import { BareMachine } from '../../services/machine/bare/bare-machine';
import { parseImage } from '../../services/machine/bare/image';
import { scratchFolder } from '../support/scratch';
import { CROSS_COMPILER } from '../support/tools';

export const QEMU = 'qemu-system-m68k';

/**
 * A program appends its results at (a5)+, and they are written out when it ends. An exception appends
 * its frame's first word and its PC's distance from a4, then continues at a3 if that is set.
 */
const frame = (body) => `
#include <coyotos/defs/mcf5485.h>
#define MBAR 0xf0000000
.macro semihost operation
        moveq #\\operation,%d0
        .balignw 4,0x4e71
        nop
        halt
        .long 0x4e7bf000
.endm
.macro exit status
        moveq #\\status,%d1
        semihost 0
.endm
        .globl _start
_start: lea 0x400000,%sp
        lea 0x500000,%a5
        suba.l %a3,%a3
        suba.l %a0,%a0
1:      move.l #exception,(%a0)+
        cmpa.l #1024,%a0
        bne 1b
${body}
finish: suba.l #0x500000,%a5
        move.l %a5,-(%sp)
        pea 0x500000
        pea 1
        move.l %sp,%d1
        semihost 5
        exit 0
exception:
        move.l (%sp)+,%d7
        lsr.l #8,%d7
        lsr.l #8,%d7
        lsr.l #2,%d7
        mvz.b %d7,%d7
        move.l %d7,(%a5)+
        move.l (%sp)+,%d7
        sub.l %a4,%d7
        move.l %d7,(%a5)+
        tst.l %a3
        beq finish
        jmp (%a3)
`;

/** Gives a function that turns instructions into the path of an ELF file. Call it outside tests. */
export function useAssembler() {
  const folder = scratchFolder();
  let count = 0;
  return (body, address = 0x10000) => {
    const file = join(folder, `guest ${count++}.elf`);
    const link = `-Wl,-N,-Ttext=${address.toString(16)},--build-id=none,--no-warn-rwx-segments,-z,noexecstack`;
    const flags = ['-mcpu=5485', '-nostdlib', '-static', '-I', builtPath('include'), link];
    execFileSync(CROSS_COMPILER, [...flags, '-x', 'assembler-with-cpp', '-', '-o', file], {
      input: frame(body),
    });
    return file;
  };
}

function longwords(bytes) {
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32BE(4 * index));
}

export function runOnChip(file, options = {}) {
  const pieces = [];
  const machine = new BareMachine(parseImage(readFileSync(file)), {
    ...options,
    onOutput: (_, bytes) => pieces.push(bytes),
  });
  const outcome = machine.run(1e9);
  if (outcome !== 'exited')
    throw new Error(`the guest did not exit: ${machine.chip.halt?.message ?? outcome}`);
  return longwords(Buffer.concat(pieces));
}

export function runOnQemu(file) {
  const board = ['-M', 'an5206', '-cpu', 'cfv4e', '-m', '128', '-display', 'none', '-monitor', 'none'];
  const { stdout, stderr } = spawnSync(QEMU, [...board, '-serial', 'null', '-semihosting', '-kernel', file], {
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: 120_000,
  });
  return longwords(Buffer.concat([stdout, stderr]));
}

/** Runs snippets that each append `width` results, and gives the first few on which the two differ. */
export function differencesFromQemu(assemble, snippets, width) {
  const file = assemble(snippets.join('\n'));
  const [ours, theirs] = [runOnChip(file), runOnQemu(file)];
  expect(theirs).toHaveLength(snippets.length * width);
  const show = (results, index) =>
    results
      .slice(index * width, (index + 1) * width)
      .map((word) => word.toString(16))
      .join(' ');
  return snippets
    .map((snippet, index) => ({ snippet, ours: show(ours, index), qemu: show(theirs, index) }))
    .filter((result) => result.ours !== result.qemu)
    .slice(0, 3);
}
