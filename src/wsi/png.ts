// A PNG encoder for presented pictures. The usual packages cost more to load than the driver.
import { deflateSync } from 'node:zlib';
import { VkFormat } from '../abi/generated/vulkan.ts';
import { bytesAt } from '../abi/memory.ts';
import type { Picture } from './window.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const BIT_DEPTH = 8;
const COLOR_TYPE_RGB = 2;
const CRC_POLYNOMIAL = 0xedb88320;

function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (CRC_POLYNOMIAL & -(crc & 1));
  }
  return ~crc >>> 0;
}

function bigEndian(value: number): Buffer {
  return Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);
}

function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([bigEndian(body.length - type.length), body, bigEndian(crc32(body))]);
}

/** Each row starts with a zero, for no filter. Alpha is dropped, as an opaque window drops it. */
function scanlines({ address, width, height, rowPitch, format }: Picture): Uint8Array {
  const red = format === VkFormat.B8G8R8A8_UNORM || format === VkFormat.B8G8R8A8_SRGB ? 2 : 0;
  const lines = new Uint8Array(height * (1 + width * 3));
  for (let y = 0, to = 1; y < height; y++, to++) {
    const row = bytesAt(address + y * rowPitch, width * 4);
    for (let from = 0; from < row.length; from += 4) {
      lines[to++] = row[from + red];
      lines[to++] = row[from + 1];
      lines[to++] = row[from + 2 - red];
    }
  }
  return lines;
}

export function encodePng(picture: Picture): Buffer {
  const encoding = Buffer.from([BIT_DEPTH, COLOR_TYPE_RGB, 0, 0, 0]);
  return Buffer.concat([
    Buffer.from(SIGNATURE),
    chunk('IHDR', bigEndian(picture.width), bigEndian(picture.height), encoding),
    chunk('IDAT', deflateSync(scanlines(picture), { level: 3 })),
    chunk('IEND'),
  ]);
}
