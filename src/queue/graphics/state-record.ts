import { Cursor } from '../../abi/memory.ts';
import { StateLayout, ViewportLayout } from '../../kernels/graphics/layouts.ts';
import { GUARD_BAND, MAX_FRAMEBUFFER_SIZE, MAX_VIEWPORTS } from '../../kernels/graphics/limits.ts';
import type { Encoder } from '../encoder.ts';
import type { PerFace, Rectangle, ValueState, Viewport } from './draw-state.ts';

const NOWHERE = { x: 0, y: 0, width: 0, height: 0, minDepth: 0, maxDepth: 0 };
/** Keeps the guard band finite for a viewport with no width or height. */
const SMALLEST_SCALE = 2 ** -10;

const STATE = StateLayout.offset;
const VIEWPORT = ViewportLayout.offset;
// Some programs change the scissor at every draw, so these records are written by offset.
const cursor = new Cursor();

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

function writeBox(offset: number, { x, y, width, height }: Rectangle): void {
  cursor.setWord(offset, x);
  cursor.setWord(offset + 4, y);
  cursor.setWord(offset + 8, x + width - 1);
  cursor.setWord(offset + 12, y + height - 1);
}

function writeFloats(offset: number, values: readonly number[]): void {
  for (let i = 0; i < values.length; i++) cursor.setFloat(offset + i * 4, values[i]);
}

function writeFaces(offset: number, { back, front }: PerFace<number>): void {
  cursor.setWord(offset, back & 0xff);
  cursor.setWord(offset + 4, front & 0xff);
}

/** The transform and the guard band along x or y. */
function writeAxis(axis: 0 | 1, start: number, length: number): void {
  const scale = length / 2;
  const center = start + scale;
  const divisor = Math.abs(scale) < SMALLEST_SCALE ? SMALLEST_SCALE : scale;
  const first = (-GUARD_BAND - center) / divisor;
  const second = (MAX_FRAMEBUFFER_SIZE + GUARD_BAND - center) / divisor;
  cursor.setFloat(VIEWPORT.scale + axis * 4, scale);
  cursor.setFloat(VIEWPORT.offset + axis * 4, center);
  cursor.setFloat(VIEWPORT.guard + axis * 4, Math.min(first, second));
  cursor.setFloat(VIEWPORT.guard + 8 + axis * 4, Math.max(first, second));
}

function writeViewport(viewport: Viewport, scissor: Rectangle, negativeDepth: boolean): void {
  const { minDepth, maxDepth } = viewport;
  const depthScale = (maxDepth - minDepth) / (negativeDepth ? 2 : 1);
  writeAxis(0, viewport.x, viewport.width);
  writeAxis(1, viewport.y, viewport.height);
  cursor.setFloat(VIEWPORT.scale + 8, depthScale);
  cursor.setFloat(VIEWPORT.offset + 8, negativeDepth ? minDepth + depthScale : minDepth);
  cursor.setFloat(VIEWPORT.depthRange, Math.min(minDepth, maxDepth));
  cursor.setFloat(VIEWPORT.depthRange + 4, Math.max(minDepth, maxDepth));
  writeBox(VIEWPORT.scissor, scissor);
  writeBox(VIEWPORT.triangleScissor, intersect(scissor, pixelsOf(viewport)));
}

/** Writes a StateLayout record of what is `fixed`, or else `dynamic`. No scissor reaches outside `area`. */
export function writeState(
  encoder: Encoder,
  dynamic: ValueState,
  fixed: Partial<ValueState>,
  area: Rectangle,
  negativeDepth: boolean,
): number {
  const count = Math.min(Math.max(fixed.viewportCount ?? dynamic.viewportCount, 1), MAX_VIEWPORTS);
  const viewports = encoder.allocate(count * ViewportLayout.size);
  for (let index = 0; index < count; index++) {
    const viewport = (fixed.viewports ?? dynamic.viewports)[index] ?? NOWHERE;
    const scissor = (fixed.scissors ?? dynamic.scissors)[index] ?? NOWHERE;
    cursor.moveTo(viewports + index * ViewportLayout.size);
    writeViewport(viewport, intersect(scissor, area), negativeDepth);
  }
  const record = encoder.allocate(StateLayout.size);
  const depthBias = fixed.depthBias ?? dynamic.depthBias;
  cursor.moveTo(record);
  cursor.setAddress(STATE.viewports, viewports);
  cursor.setWord(STATE.lastViewport, count - 1);
  cursor.setWord(STATE.cullMode, fixed.cullMode ?? dynamic.cullMode);
  cursor.setWord(STATE.frontFace, fixed.frontFace ?? dynamic.frontFace);
  cursor.setFloat(STATE.lineWidth, fixed.lineWidth ?? dynamic.lineWidth);
  cursor.setFloat(STATE.depthBiasConstant, depthBias.constant);
  cursor.setFloat(STATE.depthBiasSlope, depthBias.slope);
  cursor.setFloat(STATE.depthBiasClamp, depthBias.clamp);
  writeFloats(STATE.depthBounds, fixed.depthBounds ?? dynamic.depthBounds);
  writeFloats(STATE.blendConstants, fixed.blendConstants ?? dynamic.blendConstants);
  writeFaces(STATE.stencilCompareMask, fixed.stencilCompareMask ?? dynamic.stencilCompareMask);
  writeFaces(STATE.stencilWriteMask, fixed.stencilWriteMask ?? dynamic.stencilWriteMask);
  writeFaces(STATE.stencilReference, fixed.stencilReference ?? dynamic.stencilReference);
  return record;
}
