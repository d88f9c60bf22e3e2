import type { Builder } from '../ir/builder.ts';
import type { Node } from '../ir/node.ts';
import type { Environment } from '../ir/spmd/environment.ts';
import type { Masks } from '../ir/spmd/lane-state.ts';
import type { PendingAdds } from '../ir/spmd/pending-adds.ts';
import type { Strand } from '../ir/spmd/strands.ts';
import { isVector, LANES, Type } from '../ir/types.ts';
import { ShaderError } from './error.ts';
import type { InputName, Interpolation, ShaderExternal, StageAccess } from './externals.ts';
import { emitImageInstruction } from './image-access.ts';
import type { ComputeHost, InterpolationPoint, ShaderHost, ShaderResources } from './interface.ts';
import { indexOutputs } from './outputs.ts';

/** Answers what a shader's scalar code asks of any stage. */
abstract class StageEnvironment implements Environment {
  readonly aborted: (() => Node) | undefined;

  constructor(
    protected readonly b: Builder,
    private readonly resources: ShaderResources,
    private readonly inlineImages: boolean,
    readonly parts: number,
    readonly masks: Masks,
  ) {
    this.aborted = resources.aborted;
  }

  abstract allocate(bytes: number): Node;
  protected abstract stageInput(name: InputName): readonly Node[] | undefined;

  zeros(): Node {
    return this.resources.zeros();
  }

  input(name: InputName): readonly Node[] {
    switch (name.kind) {
      case 'lane':
        return [this.b.laneIndex()];
      case 'pushConstants':
        return [this.resources.pushConstants];
      case 'attachmentLayer':
        return [this.resources.attachmentLayer];
      case 'table':
        return [this.table(name.words)];
    }
    const nodes = this.stageInput(name);
    if (!nodes) throw new ShaderError(`this stage has no ${name.kind} input`);
    return nodes;
  }

  private table(words: readonly number[]): Node {
    const { b } = this;
    const slot = b.stackSlot((words.length + LANES) * 4);
    for (let first = 0; first < words.length; first += LANES) {
      const row = b.lanes(Type.VI32, (lane) => words[first + lane] ?? 0);
      b.store(slot, first * 4, row);
    }
    return slot;
  }

  external(
    external: ShaderExternal,
    args: readonly Node[],
    mask: Node,
    _part: number,
  ): readonly Node[] {
    const { resources } = this;
    switch (external.kind) {
      case 'buffer': {
        const descriptor = { ...external.binding, index: args[0] };
        return [resources.bufferAddress(descriptor), resources.bufferSize(descriptor)];
      }
      case 'clock':
        return [resources.clock()];
      case 'report':
        resources.report(external.callback, args, mask, external.everyLane);
        return [];
      case 'image':
        return emitImageInstruction(this.b, external, args, mask, (access) =>
          resources.accessImage(access, this.inlineImages),
        );
      default:
        throw new ShaderError(`this stage has no ${external.kind} instruction`);
    }
  }
}

export class GraphicsEnvironment extends StageEnvironment {
  constructor(
    b: Builder,
    private readonly hosts: readonly ShaderHost[],
    inlineImages: boolean,
    running: readonly Node[],
  ) {
    const masks = running.some(({ type }) => isVector(type))
      ? running.map((mask) => b.splat(mask))
      : undefined;
    super(b, hosts[0].resources, inlineImages, hosts.length, masks);
  }

  allocate(bytes: number): Node {
    return this.b.stackSlot(bytes);
  }

  protected stageInput(name: InputName): readonly Node[] | undefined {
    const { hosts } = this;
    if (name.kind === 'slot') return hosts.map((host) => host.input(name.info.slot));
    if (name.kind === 'builtIn')
      return hosts.map((host) => host.builtIn(name.name, name.component));
    return name.kind === 'covered' ? hosts.map((host) => host.mask) : undefined;
  }

  override external(
    external: ShaderExternal,
    args: readonly Node[],
    mask: Node,
    part: number,
  ): readonly Node[] {
    const host = this.hosts[part];
    switch (external.kind) {
      case 'interpolation':
        return [this.interpolate(host, external, args)];
      case 'stage':
        return this.access(host, external, args, mask);
      case 'vertex': {
        const outputs = indexOutputs(external.outputs.map((name, index) => [name, args[index]]));
        host.emitVertex?.(external.stream, mask, outputs);
        return [];
      }
      case 'primitiveEnd':
        host.endPrimitive?.(external.stream, mask);
        return [];
      default:
        return super.external(external, args, mask, part);
    }
  }

  private interpolate(
    host: ShaderHost,
    { info, at }: Interpolation,
    [x, y]: readonly Node[],
  ): Node {
    const point: InterpolationPoint = at === 'sample' ? { at, sample: x } : { at, x, y };
    return host.interpolate?.(info.slot, point) ?? host.input(info.slot);
  }

  private access(
    host: ShaderHost,
    access: StageAccess,
    [index, vertex, value]: readonly Node[],
    mask: Node,
  ): Node[] {
    const { direction, builtIn, ofPatch } = access;
    const place = { direction, builtIn, index, vertex: ofPatch ? null : vertex };
    if (!value) return [host.load?.(place) ?? this.b.f32(0)];
    host.store?.(place, value, mask);
    return [];
  }
}

/** For one strand of the invocations of a tessellation control shader. */
export class ControlEnvironment extends GraphicsEnvironment {
  readonly keepBarriers: boolean;
  private readonly invocationId: Node;

  constructor(
    b: Builder,
    host: ShaderHost,
    inlineImages: boolean,
    private readonly strand: Strand,
    invocations: number,
  ) {
    const invocationId = b.add(b.mul(strand.index, LANES), b.laneIndex());
    super(b, [host], inlineImages, [b.lt(invocationId, invocations)]);
    this.keepBarriers = strand.suspends;
    this.invocationId = invocationId;
  }

  override allocate(bytes: number): Node {
    return this.strand.allocate(bytes);
  }

  protected override stageInput(name: InputName): readonly Node[] | undefined {
    const isOwn = name.kind === 'builtIn' && name.name === 'InvocationId';
    return isOwn ? [this.invocationId] : super.stageInput(name);
  }
}

export class ComputeEnvironment extends StageEnvironment {
  readonly pendingAdds: PendingAdds | undefined;
  readonly keepBarriers: boolean;

  constructor(
    b: Builder,
    private readonly host: ComputeHost,
    inlineImages: boolean,
  ) {
    super(b, host.resources, inlineImages, host.subgroups, host.masks);
    this.keepBarriers = host.keepBarriers;
    this.pendingAdds = host.pendingAdds;
  }

  allocate(bytes: number): Node {
    return this.host.privateMemory(bytes);
  }

  protected stageInput(name: InputName): readonly Node[] | undefined {
    if (name.kind === 'compute') return this.host.builtIn(name.name, name.component);
    return name.kind === 'sharedMemory' ? [this.host.sharedMemory] : undefined;
  }
}
