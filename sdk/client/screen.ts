import { PNG } from 'pngjs';

/** Widens a colour channel to 8 bits by repeating its top bits, so that full scale stays full scale. */
function widen(value: number, bits: number): number {
  return (value << (8 - bits)) | (value >> (2 * bits - 8));
}

/** A picture of the LCD. */
export class Screen {
  /** @internal */
  constructor(
    readonly width: number,
    readonly height: number,
    /** Big-endian RGB565, row by row from the top left. */
    readonly pixels: Buffer,
  ) {}

  /** The RGB565 value at a point. */
  pixel(x: number, y: number): number {
    if (!(x >= 0 && x < this.width && y >= 0 && y < this.height)) {
      throw new RangeError(`(${x}, ${y}) is outside the screen of ${this.width} x ${this.height}`);
    }
    return this.pixels.readUInt16BE(2 * (y * this.width + x));
  }

  /** Four bytes a pixel: red, green, blue and 255. */
  toRgba(): Buffer {
    const rgba = Buffer.alloc(2 * this.pixels.length, 0xff);
    for (let at = 0; at < this.pixels.length; at += 2) {
      const pixel = this.pixels.readUInt16BE(at);
      rgba[2 * at] = widen(pixel >> 11, 5);
      rgba[2 * at + 1] = widen((pixel >> 5) & 0x3f, 6);
      rgba[2 * at + 2] = widen(pixel & 0x1f, 5);
    }
    return rgba;
  }

  toPng(): Buffer {
    const png = new PNG({ width: this.width, height: this.height });
    png.data = this.toRgba();
    return PNG.sync.write(png, { colorType: 2 });
  }
}
