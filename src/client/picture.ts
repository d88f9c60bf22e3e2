import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { PNG } from 'pngjs';
import type { Image } from './image.ts';

/** Pixels of four 8-bit channels, top row first. */
export class Picture {
  constructor(
    readonly width: number,
    readonly height: number,
    readonly pixels: Uint8Array,
  ) {}

  /** Reads back a level of an RGBA8 image. Its layers and slices lie below one another. */
  static of(image: Image, level = 0): Picture {
    const { width, height, depth } = image.extent(level);
    return new Picture(width, height * depth * image.layers, image.download(level));
  }

  at(x: number, y: number): number[] {
    const start = (y * this.width + x) * 4;
    return [...this.pixels.subarray(start, start + 4)];
  }

  /** Writes a PNG without the alpha channel. */
  save(path: string): void {
    const png = new PNG({ width: this.width, height: this.height });
    png.data = Buffer.from(this.pixels.map((value, index) => (index % 4 === 3 ? 255 : value)));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, PNG.sync.write(png, { colorType: 2, deflateStrategy: 1 }));
  }
}
