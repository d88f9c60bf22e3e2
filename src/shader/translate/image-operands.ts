import type { Node } from '../../ir/node.ts';
import { isFloat, Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { ImageInstruction, ImageOperandName, ImageSettings } from '../externals.ts';
import type { ImageDimension, ImageOperation } from '../image-request.ts';
import { BuiltIn, Dim, ImageOperand } from '../spirv/enums.ts';
import { readBuiltIn } from './built-ins.ts';
import { checkImage } from './checks.ts';
import type { Context } from './context.ts';
import type { Operands } from './operation.ts';
import type { ImageTraits, SpirvType } from './types.ts';

const DIMENSIONS: Partial<Record<Dim, readonly [name: ImageDimension, axes: number]>> = {
  [Dim.D1]: ['1d', 1],
  [Dim.D2]: ['2d', 2],
  [Dim.D3]: ['3d', 3],
  [Dim.Cube]: ['cube', 3],
  [Dim.Buffer]: ['buffer', 1],
  [Dim.SubpassData]: ['2d', 2],
};

const FILTERED: readonly ImageOperation[] = ['sample', 'gather', 'queryLod'];
/** Roughly the nodes of an inlined access. */
const FILTERED_SIZE = 300;
const TEXEL_SIZE = 50;
const ALWAYS_FLOAT: readonly ImageOperandName[] = ['bias', 'dx', 'dy', 'minLod', 'depthReference'];

/** Collects the operands of one image instruction. */
export class ImageOperands {
  readonly traits: ImageTraits;
  /** The coordinates, but for the layer. */
  readonly axes: number;
  readonly values = new Map<ImageOperandName, readonly Node[]>();
  /** ConstOffsets: an x and a y for each texel of a gather. */
  gatherOffsets: readonly Node[] | undefined;
  settings: ImageSettings;
  private readonly filtered: boolean;

  constructor(
    private readonly context: Context,
    operation: ImageOperation,
    private readonly type: SpirvType,
    private readonly handles: readonly Node[],
  ) {
    const dimension = type.image && DIMENSIONS[type.image.dim];
    if (!type.image || !dimension) throw new ShaderError('the image is of no supported kind');
    const { arrayed, multisampled, sampledType, dim } = (this.traits = type.image);
    if (sampledType.width > 32) throw new ShaderError('64-bit texels are not supported');
    this.filtered = FILTERED.includes(operation);
    if (this.filtered && handles.length < 4) throw new ShaderError('the image has no sampler');
    this.axes = dimension[1];
    const integerType = sampledType.signed ? 'int' : 'uint';
    this.settings = {
      operation,
      dimension: dimension[0],
      arrayed: arrayed || dim === Dim.SubpassData,
      multisampled,
      texelType: sampledType.kind === 'float' ? 'float' : integerType,
    };
  }

  get texelLeaf(): Type {
    return this.settings.texelType === 'float' ? Type.F32 : Type.I32;
  }

  private typeOf(name: ImageOperandName): Type {
    if (name === 'texel') return this.texelLeaf;
    const scales = name === 'coordinates' || name === 'lod';
    return ALWAYS_FLOAT.includes(name) || (scales && this.filtered) ? Type.F32 : Type.I32;
  }

  set(name: ImageOperandName, nodes: readonly Node[], count = 1): void {
    const type = this.typeOf(name);
    if (nodes.length < count || nodes.some((node) => isFloat(node.type) !== isFloat(type))) {
      throw new ShaderError(`the ${name} operand has the wrong type`);
    }
    const converted = nodes.slice(0, count).map((node) => this.context.b.convert(node, type));
    this.values.set(name, converted);
  }

  setCoordinates(nodes: readonly Node[]): void {
    const { context, traits } = this;
    const { b } = context;
    if (traits.dim === Dim.SubpassData) {
      const position = [0, 1].map((axis) => {
        const centre = readBuiltIn(context, BuiltIn.FragCoord, axis, 4);
        return b.add(b.toInt(centre), nodes[axis]);
      });
      const layer = context.input(Type.I32, { kind: 'attachmentLayer' });
      return this.set('coordinates', [...position, layer], 3);
    }
    // The faces of a cube that is not filtered count as its layers.
    const facesAreLayers = traits.dim === Dim.Cube && !this.filtered;
    const layered = traits.arrayed && !facesAreLayers && this.settings.operation !== 'queryLod';
    this.set('coordinates', nodes, this.axes + (layered ? 1 : 0));
  }

  /** Reads the optional operands, whose mask is operand `first`. */
  readOptional(op: Operands, first: number): void {
    if (op.count <= first) return;
    const mask = op.word(first);
    let next = first + 1;
    const take = (): readonly Node[] => op.signedNodes(next++);
    if (mask & ImageOperand.Bias) this.set('bias', take());
    if (mask & ImageOperand.Lod) this.set('lod', take());
    if (mask & ImageOperand.Grad) {
      this.set('dx', take(), this.axes);
      this.set('dy', take(), this.axes);
    }
    if (mask & ImageOperand.ConstOffset) this.set('offset', take(), this.axes);
    if (mask & ImageOperand.Offset) this.set('offset', take(), this.axes);
    if (mask & ImageOperand.ConstOffsets) this.gatherOffsets = take();
    if (mask & ImageOperand.Sample) this.set('sample', take());
    if (mask & ImageOperand.MinLod) this.set('minLod', take());
    if (this.settings.texelType === 'float') return;
    if (mask & ImageOperand.SignExtend) this.settings = { ...this.settings, texelType: 'int' };
    if (mask & ImageOperand.ZeroExtend) this.settings = { ...this.settings, texelType: 'uint' };
  }

  /** Compares the coordinates of an access to one texel with the image's size. */
  private check(): void {
    const { context, traits, values, axes } = this;
    const { b } = context;
    const size = new ImageOperands(context, 'querySize', this.type, this.handles);
    const lod = this.filtered ? undefined : values.get('lod');
    if (lod) size.set('lod', lod);
    const isCube = traits.dim === Dim.Cube;
    const count = (isCube ? 2 : axes) + (traits.arrayed ? 1 : 0);
    const extents = [...size.emit(new Array<Type>(count).fill(Type.I32))];
    if (isCube) extents[2] = b.mul(extents[2] ?? b.i32(1), 6);
    const offset = values.get('offset') ?? [];
    const texel = this.filtered ? [] : (values.get('coordinates') ?? []);
    const coordinates = texel.map((node, axis) => b.add(node, offset[axis] ?? 0));
    checkImage(context, this.settings.operation, this.handles[0], coordinates, extents);
  }

  emit(results: readonly Type[]): readonly Node[] {
    const { context, settings } = this;
    const isAccess = this.values.has('coordinates') && this.traits.dim !== Dim.SubpassData;
    if (isAccess && context.source.listener?.checks) this.check();
    const writes = settings.operation === 'write' || settings.operation === 'atomic';
    const handles = this.filtered ? 2 : 1;
    const instruction: ImageInstruction = {
      kind: 'image',
      settings,
      bindings: context.bindings,
      handles,
      operands: [...this.values].map(([name, nodes]) => [name, nodes.length]),
      results,
      keepsUniformity: !writes && !this.filtered && !this.values.has('coordinates'),
      hasEffects: writes,
      size: this.values.has('coordinates') ? (this.filtered ? FILTERED_SIZE : TEXEL_SIZE) : 0,
    };
    const args = [...this.handles.slice(0, 2 * handles), ...[...this.values.values()].flat()];
    const build = (): Node[] => context.b.external(instruction, args);
    return writes ? context.unlessHelper(results, build) : build();
  }
}
