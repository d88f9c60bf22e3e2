import { StateLayout, ViewportLayout } from '../../kernels/graphics/layouts.ts';
import { GUARD_BAND, MAX_FRAMEBUFFER_SIZE, MAX_VIEWPORTS } from '../../kernels/graphics/limits.ts';
import { writeRecord } from '../../kernels/records.ts';
import type { Encoder } from '../encoder.ts';
import type { PerFace, Rectangle, ValueState, Viewport } from './draw-state.ts';

const NOWHERE = { x: 0, y: 0, width: 0, height: 0, minDepth: 0, maxDepth: 0 };
/** Keeps the guard band finite for a viewport with no width or height. */
const SMALLEST_SCALE = 2 ** -10;

export function intersect(first: Rectangle, second: Rectangle): Rectangle {
  const x = Math.max(first.x, second.x);
  const y = Math.max(first.y, second.y);
  const right = Math.min(first.x + first.width, second.x + second.width);
  const bottom = Math.min(first.y + first.height, second.y + second.height);
  if (!(right > x && bottom > y)) return NOWHERE;
  return { x, y, width: right - x, height: bottom - y };
}

/** The first pixel's x and y, then the last one's. */
export function boxOf({ x, y, width, height }: Rectangle): number[] {
  return [x, y, x + width - 1, y + height - 1];
}

/** The pixels whose centres are inside a viewport, which may be upside down. */
function pixelsOf({ x, y, width, height }: Viewport): Rectangle {
  const edge = (position: number): number => Math.ceil(position - 0.5);
  const top = edge(Math.min(y, y + height));
  const bottom = edge(Math.max(y, y + height));
  return { x: edge(x), y: top, width: edge(x + width) - edge(x), height: bottom - top };
}

function guardRange(scale: number, offset: number): [low: number, high: number] {
  const divisor = Math.abs(scale) < SMALLEST_SCALE ? SMALLEST_SCALE : scale;
  const first = (-GUARD_BAND - offset) / divisor;
  const second = (MAX_FRAMEBUFFER_SIZE + GUARD_BAND - offset) / divisor;
  return first < second ? [first, second] : [second, first];
}

function writeViewport(
  address: number,
  viewport: Viewport,
  scissor: Rectangle,
  negativeDepth: boolean,
): void {
  const { x, y, width, height, minDepth, maxDepth } = viewport;
  const depthScale = (maxDepth - minDepth) / (negativeDepth ? 2 : 1);
  const scale = [width / 2, height / 2, depthScale];
  const offset = [x + width / 2, y + height / 2, negativeDepth ? minDepth + depthScale : minDepth];
  const [lowX, highX] = guardRange(scale[0], offset[0]);
  const [lowY, highY] = guardRange(scale[1], offset[1]);
  writeRecord(ViewportLayout, address, {
    scale,
    offset,
    depthRange: [Math.min(minDepth, maxDepth), Math.max(minDepth, maxDepth)],
    guard: [lowX, lowY, highX, highY],
    scissor: boxOf(scissor),
    triangleScissor: boxOf(intersect(scissor, pixelsOf(viewport))),
  });
}

/** Writes a StateLayout record of what is `fixed`, or else `dynamic`. No scissor reaches outside `area`. */
export function writeState(
  encoder: Encoder,
  dynamic: ValueState,
  fixed: Partial<ValueState>,
  area: Rectangle,
  negativeDepth: boolean,
): number {
  const get = <Name extends keyof ValueState>(name: Name): ValueState[Name] =>
    fixed[name] ?? dynamic[name];
  const count = Math.min(Math.max(get('viewportCount'), 1), MAX_VIEWPORTS);
  const viewports = encoder.allocate(count * ViewportLayout.size);
  for (let index = 0; index < count; index++) {
    const scissor = intersect(get('scissors')[index] ?? NOWHERE, area);
    const address = viewports + index * ViewportLayout.size;
    writeViewport(address, get('viewports')[index] ?? NOWHERE, scissor, negativeDepth);
  }
  const bytes = ({ back, front }: PerFace<number>): number[] => [back & 0xff, front & 0xff];
  return encoder.record(StateLayout, {
    viewports,
    lastViewport: count - 1,
    cullMode: get('cullMode'),
    frontFace: get('frontFace'),
    lineWidth: get('lineWidth'),
    depthBiasConstant: get('depthBias').constant,
    depthBiasSlope: get('depthBias').slope,
    depthBiasClamp: get('depthBias').clamp,
    depthBounds: get('depthBounds'),
    blendConstants: get('blendConstants'),
    stencilCompareMask: bytes(get('stencilCompareMask')),
    stencilWriteMask: bytes(get('stencilWriteMask')),
    stencilReference: bytes(get('stencilReference')),
  });
}
