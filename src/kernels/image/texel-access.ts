// The image operations that name one texel by integer coordinates.
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access, Atomic } from '../../ir/ops.ts';
import { isVector, Type } from '../../ir/types.ts';
import type { ImageRequest } from '../../shader/image-request.ts';
import { DescriptorLayout } from '../descriptors.ts';
import { decodeTexel, encodeTexel } from '../format/codec.ts';
import { texelWords } from '../format/info.ts';
import {
  gatherTexels,
  isPowerOfTwo,
  loadRun,
  scatterTexels,
  storeRun,
  type TexelArray,
} from '../format/texel-memory.ts';
import { ViewLayout, type ViewState } from './state.ts';
import { applySwizzle, AXES, imageTexels, LevelReader } from './view-reader.ts';

interface Location {
  readonly texels: TexelArray;
  /** Meaningful only in the lanes that are `inside`. */
  readonly index: Node;
  readonly inside: Node;
}

function locate(
  b: Builder,
  request: ImageRequest,
  { format, large, clipped }: ViewState,
): Location {
  const { dimension, coordinates, offset, lod, sample } = request;
  const access = request.operation === 'fetch' ? Access.ReadOnly : Access.Plain;
  const descriptor = DescriptorLayout.at(b, request.image);
  const address = descriptor.get('address');
  if (dimension === 'buffer') {
    const texels = { ...imageTexels(address, format, large, access), padded: false };
    return { texels, index: coordinates[0], inside: b.ltU(coordinates[0], descriptor.get('size')) };
  }

  const view = ViewLayout.at(b, address);
  const checks = lod ? [b.ltU(lod, view.get('levels'))] : [];
  const level = new LevelReader(b, address, lod ? b.select(checks[0], lod, 0) : b.i32(0));
  if (clipped && lod) checks.push(b.ge(lod, b.toInt(view.get('minLevel'))));
  let index = level.get('origin');
  const advance = (position: Node, count: Node, pitch?: Node): void => {
    checks.push(b.ltU(position, count));
    index = b.add(index, pitch ? b.mul(position, pitch) : position);
  };

  const axes = AXES[dimension];
  const pitches = [undefined, level.get('rowPitch'), level.get('slicePitch')];
  if (sample) advance(sample, view.get('samples'), view.get('samplePitch'));
  if (request.arrayed || dimension === 'cube') {
    advance(coordinates[axes], view.get('layers'), pitches[2]);
  }
  for (let axis = axes - 1; axis >= 0; axis--) {
    const position = offset ? b.add(coordinates[axis], offset[axis]) : coordinates[axis];
    advance(position, level.get('size', axis), pitches[axis]);
  }
  const texels = imageTexels(view.get('texels'), format, large, access);
  return { texels, index, inside: checks.reduce((all, check) => b.and(all, check)) };
}

/** Lanes often name adjacent texels, and those move as whole vectors. */
function branchOnRun(
  b: Builder,
  { texels, index, inside }: Location,
  run: (address: Node) => void,
  scattered: () => void,
): void {
  if (!isVector(index.type) || !isPowerOfTwo(texels.bytes)) return scattered();
  const first = b.extract(index, 0);
  const isRun = b.all(b.and(inside, b.eq(index, b.add(first, b.laneIndex()))));
  b.if(isRun, () => run(b.address(texels.base, first, texels.bytes)), scattered);
}

/** A texel outside the image reads as zero in the channels that the format has. */
export function emitRead(b: Builder, request: ImageRequest, view: ViewState): Node[] {
  const location = locate(b, request, view);
  const { texels, index, inside } = location;
  const zero = b.constant(index.type, 0);
  const variables = Array.from({ length: texelWords(view.format) }, () => b.variable(zero));
  const keep = (words: Node[]): void => words.forEach((word, at) => variables[at].set(word));
  branchOnRun(
    b,
    location,
    (address) => keep(loadRun(b, address, texels.bytes)),
    () => {
      const words = gatherTexels(b, texels, b.select(inside, index, 0));
      keep(words.map((word) => b.select(inside, word, 0)));
    },
  );
  const words = variables.map((variable) => variable.get());
  return applySwizzle(b, view, decodeTexel(b, view.format, words));
}

export function emitWrite(b: Builder, request: ImageRequest, view: ViewState): Node[] {
  const { texels, index, inside } = locate(b, request, view);
  const rgba = [0, 1, 2, 3].map((component) => request.texel![component] ?? b.i32(0));
  const words = encodeTexel(b, view.format, rgba);
  const mask = b.and(inside, request.mask);
  branchOnRun(
    b,
    { texels, index, inside: mask },
    (address) => storeRun(b, address, texels.bytes, words),
    () => scatterTexels(b, texels, index, words, mask),
  );
  if (view.notesWrites) {
    ViewLayout.at(b, DescriptorLayout.at(b, request.image).get('address')).set('written', 1);
  }
  return [];
}

function addFloatAtomically(b: Builder, address: Node, bits: Node): Node {
  const seen = b.variable(b.load(Type.I32, address, 0, Access.Volatile));
  b.loop((exit) => {
    const expected = seen.get();
    const sum = b.asInt(b.add(b.asFloat(expected), b.asFloat(bits)));
    seen.set(b.compareExchange(address, expected, sum));
    b.jumpIf(b.eq(seen.get(), expected), exit);
  });
  return seen.get();
}

function updateTexel(b: Builder, request: ImageRequest, address: Node, lane: Node): Node {
  const kind = request.atomic!;
  if (kind === 'load') return b.load(Type.I32, address, 0, Access.Volatile);
  const operand = b.asInt(b.extract(request.texel![0], lane));
  if (kind === 'addFloat') return addFloatAtomically(b, address, operand);
  if (kind !== 'compareExchange') {
    return b.atomic(kind === 'store' ? Atomic.Exchange : kind, address, operand);
  }
  return b.compareExchange(address, b.asInt(b.extract(request.comparator!, lane)), operand);
}

export function emitAtomic(b: Builder, request: ImageRequest, view: ViewState): Node[] {
  const { texels, index, inside } = locate(b, request, view);
  const previous = b.variable(b.constant(Type.VI32, 0));
  if (texels.bytes !== 4) return [previous.get()];
  b.forEachLane(b.and(inside, request.mask), (lane) => {
    const address = b.address(texels.base, b.extract(index, lane), texels.bytes);
    previous.set(b.insert(previous.get(), lane, updateTexel(b, request, address, lane)));
  });
  return [previous.get()];
}
