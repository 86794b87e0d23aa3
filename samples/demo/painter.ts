// The other half: asks the server for rows, paints them on the LCD and shows its progress on the LEDs.
import { CoyotosError, buttons, caps, io, ipc, lcd, leds, rgb } from 'coyotos-lab/board';
import { MAX_STEPS, Method, SERVICE } from './protocol';

const [CELL, TOP] = [4, 40];
const [columns, rows] = [lcd.width / CELL, (lcd.height - TOP) / CELL];
const palette = Array.from({ length: MAX_STEPS }, (_, steps) => rgb(steps * 20, steps * 15, 48 + steps * 12));

const server = await ipc.connect(SERVICE);
lcd.clear();
lcd.text(28, 4, 'Coyotos Lab', rgb(255, 255, 255), 4);
for (let row = 0; row < rows; row++) {
  const { data } = server.call({ code: Method.ROW, words: [row, columns, rows] });
  data.forEach((steps, column) =>
    lcd.fillRect(column * CELL, TOP + row * CELL, CELL, CELL, palette[steps] ?? 0),
  );
  io.store(caps.leds, 0, 4, 2 ** Math.ceil(((row + 1) * leds.count) / rows) - 1);
}
server.call({ code: Method.STOP });
console.log(`painted ${rows} rows that came over IPC, and lit the LEDs with IoStore`);

try {
  io.store(caps.null, 0, 4, 0);
} catch (error) {
  if (!(error instanceof CoyotosError)) throw error;
  console.log(`the same IoStore without the capability: ${error.code}`);
}

console.log('waiting for a button');
const button = await buttons.pressed();
leds.set(button, false);
console.log(`button ${button} interrupted, so LED ${button} goes out`);
