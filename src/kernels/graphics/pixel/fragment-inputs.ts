import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Type } from '../../../ir/types.ts';
import type {
  BuiltInInput,
  InputInfo,
  InterpolationPoint,
  ShaderInfo,
  Slot,
} from '../../../shader/interface.ts';
import { CORNER_BYTES, primitiveIdOffset } from '../geometry/corners.ts';
import { pixelCenter, type PixelOffset, samplePosition } from '../samples.ts';
import type { StageContext } from '../stage.ts';
import type { ShadeState } from '../state.ts';
import type { VertexLayout } from '../vertex-layout.ts';
import type { Block } from './block.ts';

const CLIP_W_WORD = 3;

/** The inputs of a fragment shader for one block. Equal requests merge when the IR is optimized. */
export class FragmentInputs {
  private readonly b: Builder;
  private readonly declared: Map<Slot, InputInfo>;

  constructor(
    private readonly stage: StageContext,
    private readonly state: ShadeState,
    private readonly layout: VertexLayout,
    info: ShaderInfo,
    private readonly block: Block,
    /** The samples that this invocation stands for. */
    private readonly samples: readonly Node[],
  ) {
    this.b = stage.b;
    this.declared = new Map(info.inputs.map((input) => [input.slot, input]));
  }

  input(slot: Slot): Node {
    const centroid = this.declared.get(slot)?.position === 'centroid' && !this.state.perSample;
    return this.slotAt(slot, centroid ? this.centroid() : this.ownPosition());
  }

  interpolate(slot: Slot, point: InterpolationPoint): Node {
    const { b } = this;
    if (point.at === 'centroid')
      return this.slotAt(slot, this.state.perSample ? this.ownPosition() : this.centroid());
    if (point.at === 'sample')
      return this.slotAt(slot, samplePosition(b, this.state.samples, point.sample));
    return this.slotAt(slot, { x: b.add(point.x, 0.5), y: b.add(point.y, 0.5) });
  }

  builtIn(name: BuiltInInput, component: number): Node {
    const { b, block, stage } = this;
    const at = this.ownPosition();
    const axis = component === 0 ? 'x' : 'y';
    switch (name) {
      case 'FragCoord':
        if (component < 2) return block.position(axis, at);
        return block.evaluate(component === 2 ? 'depth' : 'inverseW', at);
      case 'PointCoord':
        return this.weights(at)[component];
      case 'FrontFacing':
        return b.ne(block.flag('frontFacing'), 0);
      case 'SampleId':
        return this.samples[0];
      case 'SamplePosition':
        return at[axis];
      case 'SampleMask':
        return this.samples
          .map((sample) => b.select(block.mask('covered', sample), b.shl(1, sample), 0))
          .reduce((all, bit) => b.or(all, bit));
      case 'PrimitiveId': {
        const corners = b.address(
          stage.batch.get('corners'),
          block.flag('primitive'),
          CORNER_BYTES,
        );
        return b.load(Type.I32, corners, primitiveIdOffset(3));
      }
      case 'Layer':
        return this.provoking(this.layout.header.layer);
      case 'ViewportIndex':
        return this.provoking(this.layout.header.viewport);
      case 'ViewIndex':
        return stage.batch.get('view');
      case 'ClipDistance':
        return this.wordAt(this.layout.header.clipDistances[component], at, 'smooth');
      case 'CullDistance':
        return this.wordAt(this.layout.header.cullDistances[component], at, 'smooth');
      default:
        return b.i32(0);
    }
  }

  private ownPosition(): PixelOffset {
    const { b, state } = this;
    return b.reuse(this, () =>
      state.perSample ? samplePosition(b, state.samples, this.samples[0]) : pixelCenter(b),
    );
  }

  /** The centre of a pixel that is covered wholly or not at all, or else its first covered sample. */
  private centroid(): PixelOffset {
    const { b, samples } = this;
    const center = pixelCenter(b);
    if (samples.length === 1) return center;
    const masks = samples.map((sample) => this.block.mask('covered', sample));
    const whole = masks.reduce((all, mask) => b.and(all, mask));
    const along = (axis: 'x' | 'y'): Node => {
      const first = masks.reduceRight(
        (later, mask, index) =>
          b.select(mask, samplePosition(b, samples.length, samples[index])[axis], later),
        center[axis],
      );
      return b.select(whole, center[axis], first);
    };
    return { x: along('x'), y: along('y') };
  }

  private provoking(word: number | null): Node {
    if (word === null) return this.b.i32(0);
    return this.b.asInt(this.block.vertexWord(this.state.provokingLast ? 2 : 0, word));
  }

  /** Of the second and third vertices, correct for perspective. */
  private weights(at: PixelOffset): Node[] {
    const { b, block } = this;
    return b.reuse(at, () => {
      const w = b.div(1, block.evaluate('inverseW', at));
      return [b.mul(block.evaluate('weight1', at), w), b.mul(block.evaluate('weight2', at), w)];
    });
  }

  private screenWeights(at: PixelOffset): Node[] {
    const { b, block } = this;
    return (['weight1', 'weight2'] as const).map((plane, index) =>
      b.mul(block.evaluate(plane, at), block.vertexWord(index + 1, CLIP_W_WORD)),
    );
  }

  private slotAt(slot: Slot, at: PixelOffset): Node {
    return this.wordAt(
      this.layout.wordOf({ slot }),
      at,
      this.declared.get(slot)?.interpolation ?? 'smooth',
    );
  }

  private wordAt(
    word: number | undefined,
    at: PixelOffset,
    interpolation: InputInfo['interpolation'],
  ): Node {
    const { b, block } = this;
    if (word === undefined) return b.f32(0);
    if (interpolation === 'flat') return this.provoking(word);
    const [weight1, weight2] =
      interpolation === 'smooth' ? this.weights(at) : this.screenWeights(at);
    const [v0, v1, v2] = [0, 1, 2].map((corner) => b.splat(block.vertexWord(corner, word)));
    return b.fma(b.sub(v2, v0), weight2, b.fma(b.sub(v1, v0), weight1, v0));
  }
}
