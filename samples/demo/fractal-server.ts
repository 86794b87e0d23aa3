// Half of the demo: computes rows of the Mandelbrot set for whoever asks. It knows nothing of the LCD.
import { ipc } from 'coyotos-lab/board';
import { MAX_STEPS, Method, SERVICE } from './protocol';

function stepsToEscape(x: number, y: number): number {
  let steps = 0;
  for (let re = 0, im = 0; steps < MAX_STEPS && re * re + im * im < 4; steps++) {
    const next = re * re - im * im + x;
    im = 2 * re * im + y;
    re = next;
  }
  return steps;
}

let served = 0;
const service = ipc.serve(SERVICE, ({ code, words: [row, columns, rows] }) => {
  if (code === Method.STOP) {
    console.log(`answered ${served} calls`);
    return service.close();
  }
  served++;
  const y = (2 * row + 1) / rows - 1;
  return {
    data: new Uint8Array(columns).map((_, column) => stepsToEscape((3.2 * column) / columns - 2.2, y)),
  };
});
console.log(`serving "${SERVICE}"`);
