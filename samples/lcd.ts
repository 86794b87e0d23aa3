// With `coylab up` running: coylab run samples/lcd.ts && coylab screenshot lcd.png
import { lcd, rgb } from 'coyotos-lab/board';

lcd.clear(rgb(0, 0, 64));
lcd.text(16, 16, 'Coyotos Lab', rgb(255, 255, 255), 3);

const width = lcd.width - 32;
const gradient = Uint16Array.from({ length: width }, (_, x) =>
  rgb(255 - (255 * x) / width, 64, (255 * x) / width),
);
for (let y = 48; y < 64; y++) lcd.blit(16, y, width, gradient);

lcd.rect(16, 80, width, 144, rgb(128, 128, 128));
const wave = (x: number): number => 152 - 60 * Math.sin(x / 20) * Math.exp(-x / 200);
for (let x = 0; x < width - 4; x += 4) lcd.line(17 + x, wave(x), 21 + x, wave(x + 4), rgb(0, 255, 0));

console.log(`Drawn on ${lcd.width} x ${lcd.height} pixels.`);
