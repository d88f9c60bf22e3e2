import { expect, test } from 'vitest';
import { texelBytes } from '../../src/client/formats.ts';
import { findFormat } from '../../src/kernels/format/info.ts';
import {
  Image,
  referenceGpu,
  testGpu,
  vk,
  VkFilter,
  VkFormat,
  VkFormatFeature,
  VkImageAspect,
  VkImageLayout,
  withGpu,
} from '../support/index.ts';
import { blitTo, expectClose, onBoth, randomFloats, randomImage } from './support.ts';

const SIZE = { width: 19, height: 3 };
const BLITS = VkFormatFeature.BLIT_SRC | VkFormatFeature.BLIT_DST;

const formats = Object.keys(VkFormat).filter((name) => {
  const info = findFormat(VkFormat[name]);
  if (!info || info.aspects !== VkImageAspect.COLOR || VkFormat[name] > 184) return false;
  return [testGpu(), referenceGpu()].every((gpu) => {
    const features = vk.getPhysicalDeviceFormatProperties(gpu.physicalDevice, VkFormat[name]);
    return (features.optimalTilingFeatures & BLITS) === BLITS;
  });
});

/** The widest format of the same kind, and the array that holds its channels. */
function widest(name: string) {
  if (name.includes('UINT')) return [VkFormat.R32G32B32A32_UINT, Uint32Array] as const;
  if (name.includes('SINT')) return [VkFormat.R32G32B32A32_SINT, Int32Array] as const;
  return [VkFormat.R32G32B32A32_SFLOAT, Float32Array] as const;
}

test.each(formats)('%s decodes as on lavapipe, and encodes back', (name) => {
  const format = VkFormat[name];
  const [wide, Channels] = widest(name);
  const decode = (gpu, image) =>
    new Channels(blitTo(gpu, image, { format: wide }).download().buffer);
  const [actual, expected] = onBoth((gpu) => decode(gpu, randomImage(gpu, { ...SIZE, format })));
  expectClose(
    actual,
    expected,
    Channels !== Float32Array ? 0 : name.includes('SRGB') ? 2e-3 : 1e-6,
  );

  withGpu((gpu) => {
    const decoded = new Image(gpu, { ...SIZE, format: wide }).upload(actual);
    expectClose(decode(gpu, blitTo(gpu, decoded, { format })), actual, 0);
  });
});

test.each(formats.filter((name) => !name.includes('INT')))(
  '%s clears to what a blit writes',
  (name) =>
    withGpu((gpu) => {
      const format = VkFormat[name];
      for (const float32 of [randomFloats(4, 0, 1, format), [-2, 1e6, 1e-6, 1]]) {
        const source = new Image(gpu, {
          width: 1,
          height: 1,
          format: VkFormat.R32G32B32A32_SFLOAT,
        });
        const blitted = blitTo(gpu, source.upload(Float32Array.from(float32)), {
          format,
        }).download();
        const image = new Image(gpu, { ...SIZE, format });
        gpu.run((commands) =>
          vk.cmdClearColorImage(commands, image.handle, VkImageLayout.GENERAL, { float32 }, [
            image.range,
          ]),
        );
        const texels = image.download();
        expect([...texels]).toEqual([...texels].map((_, at) => blitted[at % texelBytes(format)]));
      }
    }),
);

test('sRGB decodes closely, and every byte survives the way back', () =>
  withGpu((gpu) => {
    const bytes = Uint8Array.from({ length: 256 }, (_, value) => value);
    const image = new Image(gpu, { width: 256, height: 1, format: VkFormat.R8_SRGB }).upload(bytes);
    const linear = blitTo(gpu, image, { format: VkFormat.R32_SFLOAT });
    const curve = (x) => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);
    const values = new Float32Array(linear.download().buffer);
    expectClose(
      values,
      [...bytes].map((value) => curve(value / 255)),
      3e-5,
    );
    expect([values[0], values[255]]).toEqual([0, 1]);
    expect(blitTo(gpu, linear, { format: VkFormat.R8_SRGB }).download()).toEqual(bytes);
  }));

test('filtering sRGB at texel centres gives every byte back', () =>
  withGpu((gpu) => {
    const bytes = Uint8Array.from({ length: 1024 }, (_, at) => (at >> 2) + 60 * (at & 3));
    const image = new Image(gpu, { width: 256, height: 1, format: VkFormat.R8G8B8A8_SRGB }).upload(
      bytes,
    );
    const mirrored = (source) => blitTo(gpu, source, {}, { filter: VkFilter.LINEAR, mirror: true });
    expect(mirrored(mirrored(image)).download()).toEqual(bytes);
  }));
