import type { Screen } from 'coyotos-lab';

const SHADES = ' .:-=+*#%@';
const SCREEN_PIXELS_PER_COLUMN = 4;

/** The LCD as lines of text: two coloured pixels to a character, or shades of ASCII where there is no colour. */
export function terminalPicture(screen: Screen, inColour: boolean): string[] {
  const step = SCREEN_PIXELS_PER_COLUMN;
  const rgba = screen.toRgba();
  const channels = (x: number, y: number): number[] => {
    const at = 4 * (y * screen.width + x);
    return [...rgba.subarray(at, at + 3)];
  };
  const lines: string[] = [];
  for (let y = 0; y < screen.height; y += 2 * step) {
    let line = '';
    for (let x = 0; x < screen.width; x += step) {
      const [upper, lower] = [channels(x, y), channels(x, y + step)];
      const brightness = [...upper, ...lower].reduce((sum, channel) => sum + channel) / (6 * 256);
      line += inColour
        ? `\x1b[38;2;${upper.join(';')};48;2;${lower.join(';')}m▀`
        : SHADES[Math.floor(brightness * SHADES.length)];
    }
    lines.push(inColour ? `${line}\x1b[0m` : line.trimEnd());
  }
  return lines;
}
