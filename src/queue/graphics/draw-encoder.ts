import { writeU32, writeU64 } from '../../abi/memory.ts';
import { DrawLayout, ProgramLayout, VertexBufferLayout } from '../../kernels/graphics/layouts.ts';
import { type ImageKeys, NO_IMAGE_KEYS } from '../../kernels/image-keys.ts';
import type { Encoder } from '../encoder.ts';
import {
  type CodeState,
  defaultCodeState,
  defaultValueState,
  type DrawState,
  type ValueState,
} from './draw-state.ts';
import type { LinkedShaders } from './linked-shaders.ts';
import type { Condition, PassEncoder } from './pass-encoder.ts';
import type { PassFormats, Program } from './program.ts';
import { writeState } from './state-record.ts';

export interface BufferRange {
  readonly address: number;
  readonly size: number;
}

/** What draws take from the rest of a command buffer's state. */
export interface DrawResources {
  readonly graphicsBindings: {
    readonly sets: ArrayLike<number>;
    boundSets(): number;
    pushConstants(): number;
  };
  readonly queries: {
    readonly occlusion: number;
    readonly statistics: number;
    /** A StreamQueriesLayout record, or zero. */
    readonly streams: number;
  };
}

/** What a set of shaders was last drawn with. */
interface LastUse {
  readonly stateKey: string;
  readonly variant: number;
  readonly imageKeys: ImageKeys;
  readonly program: Program;
  readonly record: number;
}

const DRAW = DrawLayout.offset;
const VERTEX_BUFFER = VertexBufferLayout.offset;
const LARGEST_WORD = 0xffffffff;
/** Covers the furthest attribute of one element. */
const ZERO_BYTES = 4096;

/**
 * Writes each draw's record. State goes into records of its own, which draws share until it
 * changes, and a draw that changes nothing but its bindings looks up no code.
 */
export class DrawEncoder {
  /** What commands have set. Whatever the pipeline fixes hides it. */
  readonly code: Readonly<CodeState> = defaultCodeState();
  readonly values: Readonly<ValueState> = defaultValueState();
  condition: Condition | null = null;
  /** The FeedbackLayout record while transform feedback is active, or zero. */
  feedback = 0;
  indexBuffer: BufferRange & { readonly indexBytes: number } = {
    address: 0,
    size: 0,
    indexBytes: 2,
  };

  private shaders: LinkedShaders | undefined = undefined;
  private fixed: Partial<DrawState> = {};
  private locations: readonly number[] = [];
  private readonly vertexBuffers: BufferRange[] = [];
  private readonly changedCode: Partial<CodeState> = {};
  private readonly programRecords = new Map<Program, number>();
  private readonly lastUses = new Map<LinkedShaders, LastUse>();
  /** The state record of each pipeline since a command last changed what goes into one. */
  private stateRecords = new Map<object, number>();
  private zeros = 0;

  // What the last draw used. Empty, undefined or zero where that is stale.
  private formats: PassFormats | undefined = undefined;
  private stateKey = '';
  private use: LastUse | undefined = undefined;
  private stateRecord = 0;
  private vertexRecords = 0;

  constructor(
    private readonly encoder: Encoder,
    private readonly resources: DrawResources,
  ) {}

  bind(shaders: LinkedShaders | undefined, fixed: Partial<DrawState>): void {
    if (shaders === this.shaders && fixed === this.fixed) return;
    this.shaders = shaders;
    this.fixed = fixed;
    this.use = undefined;
    this.stateRecord = this.stateRecords.get(fixed) ?? 0;
  }

  /** Call when a pass begins, too. */
  setLocations(locations: readonly number[]): void {
    this.locations = locations;
    this.formats = undefined;
    this.stateKey = '';
    this.forgetState();
  }

  setCode<Name extends keyof CodeState>(name: Name, value: CodeState[Name]): void {
    if (this.code[name] === value) return;
    (this.code as CodeState)[name] = this.changedCode[name] = value;
    this.stateKey = '';
    if (name === 'negativeDepth') this.forgetState();
  }

  setValue<Name extends keyof ValueState>(name: Name, value: ValueState[Name]): void {
    (this.values as ValueState)[name] = value;
    if (name === 'strides') this.vertexRecords = 0;
    else this.forgetState();
  }

  bindVertexBuffer(binding: number, range: BufferRange): void {
    this.vertexBuffers[binding] = range;
    this.vertexRecords = 0;
  }

  /** Appends a draw with the current state, and gives its record for the caller to add the command. */
  addDraw(pass: PassEncoder, shaders: LinkedShaders, indexed: boolean): number {
    const { graphicsBindings, queries } = this.resources;
    const use = this.findProgram(pass, shaders, indexed ? this.indexBuffer.indexBytes : 0);
    const { program } = use;
    this.stateRecord ||= this.writeState(pass, program);
    this.vertexRecords ||= this.writeVertexBuffers(program.bindings);

    const record = pass.addDraw(use.record, this.stateRecord, this.condition);
    pass.noteFootprint(program.footprint);
    const { draw } = pass;
    draw.setAddress(DRAW.vertexBuffers, this.vertexRecords);
    draw.setAddress(DRAW.boundSets, graphicsBindings.boundSets());
    draw.setAddress(DRAW.pushConstants, graphicsBindings.pushConstants());
    if (queries.occlusion) draw.setAddress(DRAW.occlusion, queries.occlusion);
    if (queries.statistics) draw.setAddress(DRAW.statistics, queries.statistics);
    if (program.patchFields) pass.needs.tessellates = true;
    if (program.fields.capture) {
      pass.needs.captures = true;
      draw.setAddress(DRAW.feedback, this.feedback);
      draw.setAddress(DRAW.streamQueries, queries.streams || this.zeroedMemory());
    }
    if (indexed) {
      const { address, size, indexBytes } = this.indexBuffer;
      draw.setAddress(DRAW.indices, size > 0 ? address : this.zeroedMemory());
      draw.setWord(DRAW.indexLimit, Math.min(Math.floor(size / indexBytes), LARGEST_WORD));
    }
    return record;
  }

  private findProgram(pass: PassEncoder, shaders: LinkedShaders, indexBytes: number): LastUse {
    const { graphicsBindings, queries } = this.resources;
    const countsSamples = queries.occlusion !== 0;
    const countsInvocations = queries.statistics !== 0;
    const countsPrimitives = queries.streams !== 0;
    const feedsBack = this.feedback !== 0;
    const variant =
      (indexBytes << 4) |
      (+countsSamples << 3) |
      (+countsInvocations << 2) |
      (+countsPrimitives << 1) |
      +feedsBack;
    const imageKeys = pass.inlinesImages
      ? shaders.imageKeys.read(graphicsBindings.sets)
      : NO_IMAGE_KEYS;
    const formats = (this.formats ??= { ...pass.formats, locations: this.locations });
    const stateKey = (this.stateKey ||= JSON.stringify([formats, this.changedCode]));
    const last = this.use ?? this.lastUses.get(shaders);
    if (last?.stateKey === stateKey && last.variant === variant && last.imageKeys === imageKeys) {
      return last === this.use ? last : this.switchTo(last);
    }

    const context = {
      formats,
      indexBytes,
      countsSamples,
      countsInvocations,
      countsPrimitives,
      feedsBack,
    };
    const getState = (): CodeState => ({ ...this.code, ...this.fixed });
    const program = shaders.program(variant + stateKey, imageKeys, context, getState);
    const record = this.programRecords.get(program) ?? this.writeProgram(program);
    const use = { stateKey, variant, imageKeys, program, record };
    this.lastUses.set(shaders, use);
    return this.switchTo(use);
  }

  private switchTo(use: LastUse): LastUse {
    this.vertexRecords = 0;
    return (this.use = use);
  }

  private forgetState(): void {
    this.stateRecord = 0;
    if (this.stateRecords.size > 0) this.stateRecords = new Map();
  }

  private writeState(pass: PassEncoder, { negativeDepth }: Program): number {
    const record = writeState(this.encoder, this.values, this.fixed, pass.area, negativeDepth);
    this.stateRecords.set(this.fixed, record);
    return record;
  }

  private writeProgram(program: Program): number {
    const { fields, patchFields } = program;
    const last = this.encoder.record(ProgramLayout, fields);
    const first = patchFields
      ? this.encoder.record(ProgramLayout, { ...patchFields, evaluation: last })
      : last;
    this.programRecords.set(program, first);
    return first;
  }

  private writeVertexBuffers(bindings: readonly number[]): number {
    const strides = this.fixed.strides ?? this.values.strides;
    const records = this.encoder.allocate((Math.max(0, ...bindings) + 1) * VertexBufferLayout.size);
    for (const binding of bindings) {
      const record = records + binding * VertexBufferLayout.size;
      const range: BufferRange | undefined = this.vertexBuffers[binding];
      const size = Math.min(range?.size ?? 0, LARGEST_WORD);
      const stride = size > 0 ? (strides[binding] ?? 0) : 0;
      writeU64(record + VERTEX_BUFFER.address, size > 0 ? range.address : this.zeroedMemory());
      writeU32(record + VERTEX_BUFFER.size, size);
      writeU32(record + VERTEX_BUFFER.stride, stride);
      writeU32(
        record + VERTEX_BUFFER.lastIndex,
        stride > 0 ? Math.floor((size - 1) / stride) : LARGEST_WORD,
      );
    }
    return records;
  }

  /** What is read in place of a buffer that is empty or not bound. */
  private zeroedMemory(): number {
    return (this.zeros ||= this.encoder.allocate(ZERO_BYTES));
  }
}
