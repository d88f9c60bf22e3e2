// What the scenes are made of.
import {
  draw,
  Image,
  VkFormat,
  type DrawCall,
  type Gpu,
  type ImageOptions,
  type Picture,
  type TargetOptions,
  type Tolerance,
} from '../../support/index.ts';
import { Random } from '../../support/random.ts';

export interface Scene extends Tolerance {
  render(gpu: Gpu): Picture;
}

export type Scenes = Record<string, Scene>;

/** Several tiles, and no multiple of a tile or a quad. */
export const SIZE = { width: 157, height: 131 };
/** Drivers snap vertices to different grids, and round interpolants differently. */
export const EDGES: Tolerance = { outliers: 0.004 };

/** A scene of draws in one pass. */
export function drawn(
  calls: DrawCall | DrawCall[] | ((gpu: Gpu) => DrawCall | DrawCall[]),
  { channel, outliers, ...target }: TargetOptions & Tolerance = {},
): Scene {
  const render = (gpu: Gpu) =>
    draw(typeof calls === 'function' ? calls(gpu) : calls, { gpu, ...SIZE, ...target });
  return { render, channel, outliers };
}

/** Draws vertices that each have a clip position and then a colour: eight numbers. */
export function colored(vertices: number[][], state: DrawCall = {}): DrawCall {
  const vec4 = VkFormat.R32G32B32A32_SFLOAT;
  return {
    vertex: `
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 vertexColor;
      layout(location = 0) out vec4 color;
      void main() { gl_Position = position; gl_PointSize = 1.0; color = vertexColor; }`,
    vertexBuffers: [{ attributes: [vec4, vec4], data: Float32Array.from(vertices.flat()) }],
    count: state.indices?.length ?? vertices.length,
    ...state,
  };
}

/** Vertices for `colored`, of triangles up to `size` across, with random depths and colours. */
export function randomTriangles(count: number, size: number, seed = 1): number[][] {
  const random = new Random(seed);
  return Array.from({ length: count }).flatMap(() => {
    const centre = [2 * random.fraction() - 1, 2 * random.fraction() - 1];
    return [0, 1, 2].map(() => [
      ...centre.map((value) => value + size * (random.fraction() - 0.5)),
      ...[
        random.fraction(),
        1,
        random.fraction(),
        random.fraction(),
        random.fraction(),
        random.fraction(),
      ],
    ]);
  });
}

/** RGBA8 texels that vary smoothly and tile. `phase` makes another picture of the same kind. */
export function waves(width: number, height: number, phase = 0): Uint8Array {
  return Uint8Array.from({ length: width * height * 4 }, (_, index) => {
    const [channel, texel] = [index % 4, index >> 2];
    const [u, v] = [(texel % width) / width, Math.floor(texel / width) / height];
    const turns = [u, v, u + 2 * v, u - v][channel] + phase;
    return 127.5 + 127 * Math.sin(2 * Math.PI * turns);
  });
}

export function wavyImage(gpu: Gpu, options: ImageOptions): Image {
  const { width, height, depth = 1, layers = 1 } = options;
  const slices = Array.from({ length: depth * layers }, (_, index) =>
    waves(width, height, index / 7),
  );
  return new Image(gpu, options).upload(Buffer.concat(slices));
}
