import {
  type VkFormat,
  VkSamplerAddressMode as Mode,
  VkSamplerReductionMode,
} from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import { compare } from '../compare.ts';
import { defaultComponent, encodeTexel } from '../format/codec.ts';
import { formatInfo } from '../format/info.ts';
import { type Axis, type AxisRequest, locateAxis } from './addressing.ts';
import {
  decodeForFilter,
  extremum,
  type Filter,
  filterFootprint,
  filtersBytes,
  isUnbounded,
} from './filter.ts';
import {
  type Footprint,
  readFootprint,
  readSeamlessFootprint,
  replaceBorder,
} from './footprint.ts';
import { computeLod, type Lod, type LodInputs, selectLevel } from './lod.ts';
import { SamplerLayout, ViewLayout } from './state.ts';
import { imageTexels, LevelReader } from './view-reader.ts';

/** One plane of a view, and how to sample it. Only Y′CbCr views have several. */
export interface PlaneInputs extends LodInputs {
  readonly format: VkFormat;
  readonly large: boolean;
  /** Within a layer or a face. */
  readonly coordinates: readonly Node[];
}

/** Adds a sample with a weight to the result. */
type Accumulate = (rgba: readonly Node[], weight: Node) => void;

/** Builds the sampling of one plane. Results are not yet swizzled. */
export class PlaneSampler {
  private readonly filter: Filter;
  /** The array layer, or a cube's first. */
  private readonly layer?: Node;

  constructor(
    private readonly b: Builder,
    private readonly inputs: PlaneInputs,
  ) {
    const { request, state, format, view, cube } = inputs;
    this.filter = { format, reduction: state.reduction, compare: this.comparer() };
    if (request.arrayed) {
      const last = ViewLayout.at(b, view).get('lastElement');
      const given = request.coordinates[cube ? 3 : inputs.coordinates.length];
      const element = b.roundToInt(b.clamp(given, 0, last));
      this.layer = cube ? b.mul(element, 6) : element;
    }
  }

  /** One channel of the four texels that a linear filter would weigh, in the order of a gather. */
  gather(channel: number): Node[] {
    const { b } = this;
    const [footprint] = this.read(b.i32(0), this.inputs.coordinates, 'gather');
    return [2, 3, 1, 0].map((at) => decodeForFilter(b, this.filter, footprint[at])[channel]);
  }

  sample(): Node[] {
    const { b, inputs } = this;
    const { state, coordinates } = inputs;
    const mixed = state.linearMag !== state.linearMin;
    if (!state.mipmapped && !state.anisotropic && !mixed)
      return this.filterAt(b.i32(0), coordinates);

    const lod = computeLod(b, inputs);
    let nearestLanes: Node | undefined;
    if (mixed) {
      const minifies = b.gt(b.clamp(lod.biased, ...lod.range), 0);
      nearestLanes = state.linearMag ? minifies : b.not(minifies);
    }
    if (!state.mipmapped && !lod.anisotropy)
      return this.filterAt(b.i32(0), coordinates, nearestLanes);

    return this.accumulate(state.linearMip || lod.anisotropy !== undefined, (add) => {
      this.forEachLevel(lod, (level, levelWeight) => {
        this.forEachPosition(lod, levelWeight, (position, weight) => {
          add(this.filterAt(level, position, nearestLanes), weight);
        });
      });
    });
  }

  private comparer(): Filter['compare'] {
    const { b } = this;
    const { request, state, format } = this.inputs;
    const given = request.depthReference;
    if (!given) return undefined;
    const reference = formatInfo(format).numeric === 'unorm' ? b.clamp(given, 0, 1) : given;
    return (depth) => {
      const passes = compare(b, state.compareOp, reference, b.asFloat(depth));
      return b.select(passes, b.f32(1), 0);
    };
  }

  /**
   * Visits the levels that the lanes span, seldom more than two, so that a level's record is scalar
   * and the filter's code is built once. The first is found by counting, not by converting the LOD:
   * the processor then predicts it, and reads texels before the LOD is known.
   */
  private forEachLevel(lod: Lod, visit: (level: Node, weight: Node) => void): void {
    const { b, inputs } = this;
    if (!inputs.state.mipmapped) return visit(b.i32(0), b.f32(1));
    const level = b.variable(b.i32(0));
    const above = b.variable(selectLevel(b, inputs, lod));
    const advance = (): void => {
      level.add(1);
      above.add(-1);
    };
    b.loop((found) => {
      b.jumpIf(b.any(b.lt(above.get(), 1)), found);
      advance();
    });
    b.loop((done) => {
      visit(level.get(), b.max(b.sub(1, b.abs(above.get())), 0));
      b.jumpIf(b.none(b.gt(above.get(), 0)), done);
      advance();
    });
  }

  /** Spreads `weight` evenly along an anisotropic footprint. */
  private forEachPosition(
    { anisotropy }: Lod,
    weight: Node,
    visit: (position: readonly Node[], weight: Node) => void,
  ): void {
    const { b } = this;
    const { coordinates, cube } = this.inputs;
    if (!anisotropy) return visit(coordinates, weight);
    const { count, line } = anisotropy;
    const share = b.div(1, count);
    const step = b.variable(b.f32(0.5));
    b.loop((exit) => {
      const along = b.fma(step.get(), share, -0.5);
      const position = coordinates.map((centre, axis) => {
        const moved = b.select(b.gt(count, 1), b.fma(line[axis], along, centre), centre);
        return cube ? b.clamp(moved, 0, 1) : moved;
      });
      visit(position, b.select(b.lt(step.get(), count), b.mul(weight, share), 0));
      step.add(1);
      b.jumpIf(b.none(b.lt(step.get(), count)), exit);
    });
  }

  /** Unless it `blends`, each lane gets one sample with any weight. */
  private accumulate(blends: boolean, build: (add: Accumulate) => void): Node[] {
    const { b, filter } = this;
    const { channels, integer } = formatInfo(filter.format);
    const averages = filter.reduction === VkSamplerReductionMode.WEIGHTED_AVERAGE;
    const unbeaten = filter.reduction === VkSamplerReductionMode.MIN ? Infinity : -Infinity;
    const start = b.constant(Type.VF32, averages ? 0 : unbeaten);
    const totals = channels.map((channel) => channel && b.variable(start));
    build((rgba, weight) => {
      const counts = b.gt(weight, 0);
      totals.forEach((variable, index) => {
        if (!variable) return;
        const [total, value] = [variable.get(), b.asFloat(rgba[index])];
        if (!blends) return variable.set(b.select(counts, value, total));
        const next = averages
          ? b.fma(value, weight, total)
          : extremum(b, filter.reduction, value, total);
        variable.set(averages && !isUnbounded(filter) ? next : b.select(counts, next, total));
      });
    });
    return totals.map((total, index) => total?.get() ?? defaultComponent(b, integer, index));
  }

  private filterAt(level: Node, position: readonly Node[], nearestLanes?: Node): Node[] {
    const { linearMag, linearMin } = this.inputs.state;
    const kind = linearMag || linearMin ? 'linear' : 'nearest';
    return filterFootprint(this.b, this.filter, ...this.read(level, position, kind, nearestLanes));
  }

  private read(
    levelIndex: Node,
    position: readonly Node[],
    filter: AxisRequest['filter'],
    nearestLanes?: Node,
  ): [Footprint, Axis[]] {
    const { b } = this;
    const { request, state, view, format, large, cube } = this.inputs;
    const level = new LevelReader(b, view, levelIndex);
    const seamless = cube !== undefined && state.seamless;
    const cubeMode = filter === 'nearest' ? Mode.CLAMP_TO_EDGE : Mode.CLAMP_TO_BORDER;
    const axes = position.map((coordinate, axis) => {
      const extent = level.get('extent', axis);
      return locateAxis(b, {
        mode: seamless ? cubeMode : state.addressModes[axis],
        filter,
        nearestLanes,
        fixedPoint: axis < 2 && filtersBytes(this.filter, position.length),
        // The far edge of a face belongs to its last texel.
        coordinate: cube ? b.min(coordinate, 1 - 2 ** -24) : coordinate,
        unnormalized: state.unnormalized,
        offset: request.offset?.[axis],
        size: level.get('size', axis),
        extent,
      });
    });

    const base = ViewLayout.at(b, view).get('texels');
    const texels = imageTexels(base, format, large, Access.ReadOnly);
    const pitches = [level.get('rowPitch'), level.get('slicePitch')];
    let origin = level.get('origin');
    if (this.layer) origin = b.mulAdd(this.layer, pitches[1], origin);
    const inQuads = request.operation === 'sample' && !request.lod && !request.gradients;
    if (seamless && filter !== 'nearest') {
      const grid = { texels, origin, pitches, inQuads };
      return [readSeamlessFootprint(b, grid, axes, cube.face, level.get('size')), axes];
    }
    if (cube) origin = b.mulAdd(cube.face, pitches[1], origin);
    const footprint = readFootprint(b, { texels, origin, pitches, inQuads }, axes);
    if (!axes.some((axis) => axis.outside)) return [footprint, axes];
    const sampler = SamplerLayout.at(b, this.inputs.sampler);
    const colour = [0, 1, 2, 3].map((index) => sampler.get('border', index));
    return [replaceBorder(b, footprint, axes, encodeTexel(b, format, colour)), axes];
  }
}
