import { clamp } from '../base/math.ts';

export const CANDLE_SIZE = { width: 640, height: 360 };

/** Red, green and blue: of the dark, of the glow at its brightest, and of the flame. */
const COLOURS = [
  [20, 150, 200],
  [17, 90, 165],
  [29, 20, 110],
] as const;

/** A candle in the dark, as 8-bit RGB. It is drawn by formula, so that it needs no font and no file. */
export function drawCandle(): Buffer {
  const { width, height } = CANDLE_SIZE;
  const pixels = Buffer.alloc(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const x = (pixel % width) - width / 2;
    const y = Math.floor(pixel / width) - 165;
    const glow = Math.exp(-Math.sqrt(x * x + y * y) / 70);
    const flame = clamp(7 * (1 - Math.sqrt((x / Math.max(1, 13 + 0.27 * y)) ** 2 + (y / 38) ** 2)), 0, 1);
    const wax = clamp(20 - Math.abs(x), 0, 1) * clamp(y - 46, 0, 1) * clamp((170 - y) / 130, 0, 1);
    COLOURS.forEach((colour, channel) => {
      pixels[3 * pixel + channel] = Math.min(255, colour[0] + colour[1] * glow + colour[2] * (flame + 0.75 * wax));
    });
  }
  return pixels;
}
