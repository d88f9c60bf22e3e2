import type { VkResolveMode } from '../../abi/generated/vulkan.ts';
import { Cursor } from '../../abi/memory.ts';
import { settings } from '../../abi/settings.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import {
  AttachmentIndex,
  AttachmentLayout,
  DrawLayout,
  PassLayout,
  ProgramLayout,
  RectangleLayout,
} from '../../kernels/graphics/layouts.ts';
import {
  MAX_CHUNKS,
  MAX_FRAMEBUFFER_SIZE,
  TILE_HEIGHT,
  TILE_WIDTH,
} from '../../kernels/graphics/limits.ts';
import { buildHiddenSkipper } from '../../kernels/graphics/pass/hidden.ts';
import { buildGeometryPhase, buildTilePhase } from '../../kernels/graphics/pass/phases.ts';
import { buildPlanner } from '../../kernels/graphics/pass/planner.ts';
import {
  buildClear,
  buildRectangleMarker,
  buildResolve,
} from '../../kernels/graphics/pass/rectangles.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { writeRecord } from '../../kernels/records.ts';
import type { Encoder } from '../encoder.ts';
import { sharedRoutine } from '../routines.ts';
import type { Rectangle } from './draw-state.ts';
import { Footprint, type PassFormats } from './program.ts';
import { sharedStage } from './stage-compiler.ts';
import { boxOf, intersect } from './state-record.ts';
import { MARK_BYTES } from './workspace.ts';

export interface PassTarget {
  readonly area: Rectangle;
  readonly layers: number;
  /** Zero without multiview. */
  readonly viewMask: number;
  readonly colors: readonly (Surface | null)[];
  readonly depth: Surface | null;
  readonly stencil: Surface | null;
}

/** What a clear or a resolve covers. With a view mask, each view is a layer. */
export interface Region {
  readonly area: Rectangle;
  readonly firstLayer: number;
  readonly layerCount: number;
  readonly viewMask: number;
}

/** Makes a draw happen only if a word in memory is not zero, or if inverted, is. */
export interface Condition {
  readonly address: number;
  readonly inverted: boolean;
}

/** Inlined image accesses save a tenth of a draw's time, and cost milliseconds to compile. */
const MAX_SMALL_PASS_PIXELS = 256 * 256;

const DRAW = DrawLayout.offset;
const EVERYWHERE = { x: 0, y: 0, width: MAX_FRAMEBUFFER_SIZE, height: MAX_FRAMEBUFFER_SIZE };

function within(area: Rectangle, surfaces: readonly Surface[]): Rectangle {
  return surfaces.reduce(
    (all, { width, height }) => intersect(all, { x: 0, y: 0, width, height }),
    area,
  );
}

function writeAttachment(record: number, surface: Surface): number {
  const { address, layerPitch, samplePitch, rowPitch } = surface;
  const texelBytes = formatInfo(surface.format).bytes;
  return writeRecord(AttachmentLayout, record, {
    address,
    layerPitch,
    samplePitch,
    rowPitch,
    texelBytes,
  });
}

/** Gathers the draws, clears and resolves of one subpass, and turns them into a job. */
export class PassEncoder {
  /** The render area, within every attachment. */
  readonly area: Rectangle;
  readonly formats: PassFormats;
  readonly inlinesImages: boolean;
  /** The pipeline to name if the job times out. */
  tag = 0;
  /** At the record of the latest draw. */
  readonly draw = new Cursor();
  readonly needs = { tessellates: false, captures: false };
  private readonly lastLayer: number;
  private readonly attachments: number;
  private readonly outputs: (Surface | null)[];
  /** Whether the pass has only colours, in one layer. */
  private readonly isFlat: boolean;
  private firstDraw = 0;
  /** What the job that is being gathered has had so far. */
  private seen = { draw: false, lastingWork: false, hidingDraw: false };

  constructor(
    private readonly encoder: Encoder,
    readonly target: PassTarget,
  ) {
    const { colors, depth, stencil } = target;
    const surfaces = [...colors, depth, stencil].filter((surface) => surface !== null);
    this.area = within(intersect(target.area, EVERYWHERE), surfaces);
    this.inlinesImages =
      this.area.width * this.area.height > MAX_SMALL_PASS_PIXELS || settings.debug.has('inline');
    this.lastLayer = Math.max(
      Math.min(target.layers, ...surfaces.map(({ layers }) => layers)) - 1,
      0,
    );
    this.isFlat = !depth && !stencil && this.lastLayer === 0 && target.viewMask === 0;
    this.formats = {
      colors: colors.map((surface) => surface?.format ?? null),
      locations: [],
      depth: depth?.format ?? null,
      stencil: stencil !== null,
      samples: surfaces.length > 0 ? Math.min(...surfaces.map(({ samples }) => samples)) : 0,
    };
    this.attachments = encoder.allocate(AttachmentIndex.Count * AttachmentLayout.size);
    const place = (surface: Surface | null, index: number): void => {
      if (surface) writeAttachment(this.attachments + index * AttachmentLayout.size, surface);
    };
    this.outputs = [...colors];
    colors.forEach(place);
    place(depth, AttachmentIndex.Depth);
    place(stencil, AttachmentIndex.Stencil);
  }

  /** The whole render area, in all layers or views. */
  get region(): Region {
    const { layers, viewMask } = this.target;
    return { area: this.area, firstLayer: 0, layerCount: layers, viewMask };
  }

  /**
   * Appends a DrawLayout record that runs its own `command` once. `draw` is left at it, for the
   * caller to fill in.
   */
  addDraw(
    program: number,
    state: number,
    condition: Condition | null,
    viewMask = this.target.viewMask,
  ): number {
    const { draw } = this;
    const address = this.encoder.allocate(DrawLayout.size);
    if (this.firstDraw) draw.setAddress(DRAW.next, address);
    else this.firstDraw = address;
    draw.moveTo(address);
    draw.setAddress(DRAW.program, program);
    draw.setAddress(DRAW.state, state);
    draw.setAddress(DRAW.commands, address + DRAW.command);
    draw.setWord(DRAW.commandCount, 1);
    draw.setWord(DRAW.viewMask, viewMask || 1);
    if (condition) {
      draw.setAddress(DRAW.condition, condition.address);
      draw.setWord(DRAW.conditionInverted, condition.inverted ? 1 : 0);
    }
    return address;
  }

  /** Call for each draw of primitives, after `addDraw`. Hiding only a clear would save nothing. */
  noteFootprint(footprint: Footprint): void {
    const { seen } = this;
    if (footprint === Footprint.Opaque && this.isFlat && seen.draw && !seen.lastingWork) {
      this.draw.setWord(DRAW.hides, 1);
      seen.hidingDraw = true;
    }
    seen.draw = true;
    seen.lastingWork ||= footprint === Footprint.Lasting;
  }

  clear(
    surface: Surface,
    region: Region,
    texel: readonly number[],
    condition: Condition | null = null,
  ): void {
    const state = { texelBytes: formatInfo(surface.format).bytes, samples: surface.samples };
    this.addRectangle(sharedStage(buildClear, state), [surface], region, texel, condition);
  }

  resolve(source: Surface, target: Surface, mode: VkResolveMode): void {
    this.outputs.push(target);
    const state = { format: source.format, samples: source.samples, mode };
    this.addRectangle(sharedStage(buildResolve, state), [target, source], this.region, [], null);
  }

  /** Appends a job for what has been gathered. More may follow. */
  flush(): void {
    if (!this.firstDraw) return;
    const [left, top, right, bottom] = boxOf(this.area).map((side) => Math.max(side, 0));
    const firstTileX = Math.floor(left / TILE_WIDTH);
    const firstTileY = Math.floor(top / TILE_HEIGHT);
    const tilesAcross = Math.floor(right / TILE_WIDTH) - firstTileX + 1;
    const tileCount = tilesAcross * (Math.floor(bottom / TILE_HEIGHT) - firstTileY + 1);
    const pass = this.encoder.record(PassLayout, {
      firstDraw: this.firstDraw,
      geometryPhase: sharedRoutine('geometry phase', buildGeometryPhase),
      tilePhase: sharedRoutine('tile phase', buildTilePhase),
      skipHidden: this.seen.hidingDraw ? sharedRoutine('skip hidden', buildHiddenSkipper) : 0,
      attachments: this.attachments,
      area: [left, top, right, bottom],
      firstTileX,
      firstTileY,
      tilesAcross,
      tileCount,
      maxChunks: Math.min(MAX_CHUNKS, Math.floor(MARK_BYTES / (tileCount * 4))),
      lastLayer: this.lastLayer,
    });
    this.encoder.job(sharedStage(buildPlanner, this.needs), pass, 1, this.tag);
    for (const surface of this.outputs) {
      if (surface?.writtenFlag) this.encoder.signal(surface.writtenFlag, 1);
    }
    this.firstDraw = 0;
    this.seen = { draw: false, lastingWork: false, hidingDraw: false };
  }

  /** `surfaces` are the target and then any source. */
  private addRectangle(
    rasterize: number,
    surfaces: readonly Surface[],
    region: Region,
    texel: readonly number[],
    condition: Condition | null,
  ): void {
    const { encoder } = this;
    const area = within(intersect(region.area, this.area), surfaces);
    const available = Math.min(...surfaces.map(({ layers }) => layers)) - region.firstLayer;
    const layerCount = region.viewMask ? 1 : Math.min(region.layerCount, available);
    if (area.width === 0 || layerCount <= 0) return;
    const [target, source] = surfaces.map((each) =>
      writeAttachment(encoder.allocate(AttachmentLayout.size), each),
    );
    const { firstLayer } = region;
    const state = encoder.record(RectangleLayout, {
      target,
      source,
      box: boxOf(area),
      firstLayer,
      layerCount,
      texel,
    });
    const program = encoder.record(ProgramLayout, {
      geometryStages: [sharedRoutine('mark rectangle', buildRectangleMarker)],
      rasterize,
      batchSpan: 1,
      primitiveStep: 1,
    });
    const draw = this.addDraw(program, state, condition, region.viewMask);
    writeRecord(DrawLayout, draw, { command: [1, 1] });
  }
}
