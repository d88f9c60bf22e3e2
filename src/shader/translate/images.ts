import type { Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import type { ImageOperation } from '../image-request.ts';
import { Spv } from '../spirv/opcodes.ts';
import { ImageOperands } from './image-operands.ts';
import { load } from './memory.ts';
import type { EffectHandlers, Handler, Handlers, Operands, Operation } from './operation.ts';
import type { Value } from './value.ts';

/** The texel of a gather that its offset points at. */
const GATHER_ORIGIN = 3;

function begin(op: Operands, operation: ImageOperation): ImageOperands {
  const { type, nodes } = op.value(0);
  return new ImageOperands(op.context, operation, type, nodes);
}

function finish(op: Operation, image: ImageOperands, leaf = image.texelLeaf): Node[] {
  const results = image.emit(op.type.leaves.slice(0, 4).map(() => leaf));
  return op.narrow(results.map((node) => op.b.convert(node, op.type.leaves[0])));
}

function sample(compares: boolean, projects: boolean): Handler {
  return (op) => {
    const { b } = op;
    const image = begin(op, 'sample');
    const coordinates = op.nodes(1);
    const project = (node: Node): Node => (projects ? b.div(node, coordinates[image.axes]) : node);
    image.setCoordinates(coordinates.map(project));
    if (compares) image.set('depthReference', [project(op.node(2))]);
    image.readOptional(op, compares ? 3 : 2);
    return finish(op, image);
  };
}

function gather(compares: boolean): Handler {
  return (op) => {
    const image = begin(op, 'gather');
    image.setCoordinates(op.nodes(1));
    if (compares) image.set('depthReference', op.nodes(2));
    image.settings = { ...image.settings, gatherComponent: compares ? 0 : op.constant(2) & 3 };
    image.readOptional(op, 3);
    const offsets = image.gatherOffsets;
    if (!offsets) return finish(op, image);
    return [0, 1, 2, 3].map((texel) => {
      image.set('offset', offsets.slice(2 * texel), 2);
      return finish(op, image)[GATHER_ORIGIN];
    });
  };
}

function read(operation: 'fetch' | 'read'): Handler {
  return (op) => {
    const image = begin(op, operation);
    image.setCoordinates(op.signedNodes(1));
    image.readOptional(op, 2);
    return finish(op, image);
  };
}

function write(op: Operands): void {
  const image = begin(op, 'write');
  image.setCoordinates(op.signedNodes(1));
  image.readOptional(op, 3);
  const texel = image.settings.texelType === 'int' ? op.signedNodes(2) : op.nodes(2);
  const zero = op.b.constant(image.texelLeaf, 0);
  image.set('texel', [...texel, zero, zero, zero], 4);
  image.emit([]);
}

function query(operation: ImageOperation, takesLevel = false): Handler {
  return (op) => {
    const image = begin(op, operation);
    if (takesLevel) image.set('lod', op.nodes(1));
    return finish(op, image, Type.I32);
  };
}

function queryLod(op: Operation): Node[] {
  const image = begin(op, 'queryLod');
  image.setCoordinates(op.nodes(1));
  return finish(op, image, Type.F32);
}

function texelPointer(op: Operation): Value {
  const image = op.value(0);
  const nodes = [...load(op.context, image).slice(0, 2), op.index(2), ...op.signedNodes(1)];
  return { type: op.type, nodes, place: { kind: 'texel', imageType: image.type.element } };
}

export const imageHandlers: Handlers = {
  [Spv.SampledImage]: (op) => [...op.nodes(0).slice(0, 2), ...op.nodes(1)],
  [Spv.Image]: (op) => op.nodes(0).slice(0, 2),
  [Spv.ImageTexelPointer]: texelPointer,
  [Spv.ImageSampleImplicitLod]: sample(false, false),
  [Spv.ImageSampleExplicitLod]: sample(false, false),
  [Spv.ImageSampleDrefImplicitLod]: sample(true, false),
  [Spv.ImageSampleDrefExplicitLod]: sample(true, false),
  [Spv.ImageSampleProjImplicitLod]: sample(false, true),
  [Spv.ImageSampleProjExplicitLod]: sample(false, true),
  [Spv.ImageSampleProjDrefImplicitLod]: sample(true, true),
  [Spv.ImageSampleProjDrefExplicitLod]: sample(true, true),
  [Spv.ImageGather]: gather(false),
  [Spv.ImageDrefGather]: gather(true),
  [Spv.ImageFetch]: read('fetch'),
  [Spv.ImageRead]: read('read'),
  [Spv.ImageQuerySizeLod]: query('querySize', true),
  [Spv.ImageQuerySize]: query('querySize'),
  [Spv.ImageQueryLevels]: query('queryLevels'),
  [Spv.ImageQuerySamples]: query('querySamples'),
  [Spv.ImageQueryLod]: queryLod,
};

export const imageEffects: EffectHandlers = { [Spv.ImageWrite]: write };
