import { VulkanError } from '../../abi/error.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { Cursor, writeU32 } from '../../abi/memory.ts';
import {
  BoundSetsLayout,
  MAX_DESCRIPTOR_SETS,
  MAX_PUSH_CONSTANT_BYTES,
} from '../../kernels/descriptors.ts';
import type { Encoder } from '../../queue/encoder.ts';
import type { PipelineLayout } from './pipeline-layout.ts';
import { sparePages } from './spare-pages.ts';

const cursor = new Cursor();
const NO_OFFSETS: readonly number[] = [];
const { sets: SETS, spare: SPARE, dynamicOffsets: DYNAMIC_OFFSETS } = BoundSetsLayout.offset;

/**
 * The descriptor sets and push constants of one bind point. Jobs read snapshots of them, and a new
 * snapshot is made only after a change.
 *
 * Dynamic offsets are arranged by the bound pipeline's layout. The layout that a bind command
 * names is never looked up, since it may be gone by the time a secondary buffer is replayed.
 */
export class Bindings {
  /** The address of each bound set's descriptors, or zero. */
  readonly sets = new Float64Array(MAX_DESCRIPTOR_SETS);
  /** For each set: the offsets given with the command that bound it, and where its own begin. */
  private readonly offsetLists = new Array(MAX_DESCRIPTOR_SETS).fill(NO_OFFSETS);
  private readonly offsetStarts = new Int32Array(MAX_DESCRIPTOR_SETS);
  private layout: PipelineLayout | undefined = undefined;
  private setsSnapshot = 0;

  /** Up to date only while there is no snapshot. */
  private readonly constants = new Int32Array(MAX_PUSH_CONSTANT_BYTES / 4);
  private constantCount = 0;
  private constantsSnapshot = 0;

  constructor(private readonly encoder: Encoder) {}

  useLayout(layout: PipelineLayout): void {
    if (layout !== this.layout && layout.dynamicCount > 0) this.setsSnapshot = 0;
    this.layout = layout;
  }

  /** The set's dynamic offsets begin at `offsets[start]`. */
  bindSet(index: number, address: number, offsets = NO_OFFSETS, start = 0): void {
    if (this.sets[index] === address && offsets.length === 0) return;
    this.sets[index] = address;
    this.offsetLists[index] = offsets;
    this.offsetStarts[index] = start;
    this.setsSnapshot = 0;
  }

  /** `values` is the address of `size` bytes in a command stream, which outlives the jobs. */
  push(offset: number, size: number, values: number): void {
    if (offset + size > MAX_PUSH_CONSTANT_BYTES) {
      const message = `push constants end at byte ${offset + size}, past ${MAX_PUSH_CONSTANT_BYTES}`;
      throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
    }
    const count = size >> 2;
    // Most pushes replace all that there is, and are then their own snapshot.
    if (offset === 0 && count >= this.constantCount && values !== 0) {
      this.constantCount = count;
      this.constantsSnapshot = values;
      return;
    }
    if (this.constantsSnapshot) this.readConstants(0, this.constantCount, this.constantsSnapshot);
    this.readConstants(offset >> 2, count, values);
    this.constantCount = Math.max(this.constantCount, (offset >> 2) + count);
    this.constantsSnapshot = 0;
  }

  /** The address of a BoundSetsLayout record. */
  boundSets(): number {
    return (this.setsSnapshot ||= this.writeSets());
  }

  /** The address of the push constants. */
  pushConstants(): number {
    return (this.constantsSnapshot ||= this.writeConstants());
  }

  private readConstants(first: number, count: number, values: number): void {
    cursor.moveTo(values);
    for (let i = 0; i < count; i++) this.constants[first + i] = cursor.readI32(i * 4);
  }

  private writeSets(): number {
    const { layout, sets } = this;
    const dynamicCount = layout?.dynamicCount ?? 0;
    const record = this.encoder.allocate(DYNAMIC_OFFSETS + dynamicCount * 4);
    cursor.moveTo(record).setAddress(SPARE, sparePages());
    for (let i = 0; i < MAX_DESCRIPTOR_SETS; i++) {
      if (sets[i] !== 0) cursor.setAddress(SETS + i * 8, sets[i]);
    }
    if (layout && dynamicCount > 0) this.writeDynamicOffsets(layout, record + DYNAMIC_OFFSETS);
    return record;
  }

  private writeDynamicOffsets(layout: PipelineLayout, target: number): void {
    for (let set = 0; set < layout.sets.length; set++) {
      const offsets: readonly number[] = this.offsetLists[set];
      const start = this.offsetStarts[set];
      const count = Math.min(layout.sets[set]?.dynamicCount ?? 0, offsets.length - start);
      const first = target + layout.firstDynamic[set] * 4;
      for (let i = 0; i < count; i++) writeU32(first + i * 4, offsets[start + i]);
    }
  }

  /** Only what has been pushed is copied: the rest is undefined, and safe to read. */
  private writeConstants(): number {
    const { constants, constantCount } = this;
    const address = this.encoder.allocate(constantCount * 4);
    cursor.moveTo(address);
    for (let i = 0; i < constantCount; i++) cursor.setWord(i * 4, constants[i]);
    return address;
  }
}
