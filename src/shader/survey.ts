import { constantValue, type Node } from '../ir/node.ts';
import { Op } from '../ir/ops.ts';
import { isIntrinsic, RegionFlags, Spmd } from '../ir/spmd/intrinsics.ts';
import { ShaderError } from './error.ts';
import type {
  ImageInstruction,
  InputName,
  OutputName,
  ShaderExternal,
  StageAccess,
} from './externals.ts';
import type {
  BuiltInInput,
  BuiltInOutput,
  ConstantDescriptor,
  InputInfo,
  Slot,
} from './interface.ts';

/** What is left of a shader's needs and effects once its scalar code is optimized. */
export class Survey {
  readonly inputs = new Map<Slot, InputInfo>();
  readonly outputs = new Set<Slot>();
  readonly patchOutputs = new Set<Slot>();
  readonly builtInInputs = new Map<BuiltInInput, number>();
  readonly builtInOutputs = new Map<BuiltInOutput, number>();
  readonly imageDescriptors = new Map<string, ConstantDescriptor>();
  /** Roughly what the image instructions become when they are inlined. */
  imageNodes = 0;
  hasSideEffects = false;
  readsAttachments = false;
  hasAtomics = false;
  hasBufferAtomics = false;
  hasBarriers = false;
  /** Whether an invocation can tell which others share its subgroup. */
  seesSubgroup = false;
  nodes = 0;
  /** The most values that one loop carries round. */
  loopCarried = 0;

  constructor(body: readonly Node[]) {
    this.visit(body);
  }

  private visit(body: readonly Node[]): void {
    this.nodes += body.length;
    for (const node of body) {
      if (isIntrinsic(node)) this.visitIntrinsic(node);
      else if (node.body.length > 0) this.visit(node.body);
      if (node.op === Op.Loop) this.loopCarried = Math.max(this.loopCarried, node.params.length);
    }
  }

  private visitIntrinsic(node: Node): void {
    switch (node.imm as Spmd) {
      case Spmd.Input:
        return this.visitInput(node.data as InputName);
      case Spmd.Output:
        return this.visitOutput(node.data as OutputName);
      case Spmd.External:
        return this.visitExternal(node.data as ShaderExternal, node.args);
      case Spmd.Load:
        return;
      case Spmd.Store:
      case Spmd.Atomic:
        this.hasAtomics ||= node.imm === Spmd.Atomic;
        this.hasBufferAtomics ||= node.imm === Spmd.Atomic && !(node.aux & RegionFlags.ThreadLocal);
        this.hasSideEffects ||= !(node.aux & RegionFlags.ThreadLocal);
        return;
      case Spmd.Barrier:
        this.hasBarriers = true;
        return;
      default:
        this.seesSubgroup = true;
    }
  }

  private visitInput(name: InputName): void {
    if (name.kind === 'slot') this.inputs.set(name.info.slot, name.info);
    else if (name.kind === 'builtIn') this.builtInInputs.set(name.name, name.components);
    else if (name.kind === 'attachmentLayer') this.readsAttachments = true;
    else if (name.kind === 'lane') this.seesSubgroup = true;
  }

  private visitOutput(name: OutputName): void {
    if (name.kind === 'slot') this.outputs.add(name.slot);
    else if (name.kind === 'builtIn') this.builtInOutputs.set(name.name, name.components);
  }

  private visitExternal(external: ShaderExternal, args: readonly Node[]): void {
    switch (external.kind) {
      case 'interpolation':
        return this.visitInput({ kind: 'slot', info: external.info });
      case 'image':
        return this.visitImage(external, args);
      case 'report':
        this.hasSideEffects ||= external.everyLane;
        return;
      case 'stage':
        return this.visitStageAccess(external);
      case 'vertex':
        return external.outputs.forEach((name) => this.visitOutput(name));
    }
  }

  private visitStageAccess({
    direction,
    builtIn,
    components,
    indices,
    ofPatch,
  }: StageAccess): void {
    if (builtIn === 'TessLevelOuter' || builtIn === 'TessLevelInner') return;
    if (direction === 'input') {
      for (const slot of builtIn || ofPatch ? [] : indices) {
        this.inputs.set(slot, { slot, interpolation: 'flat', position: 'center' });
      }
    } else if (builtIn) {
      this.builtInOutputs.set(builtIn, components);
    } else {
      for (const slot of indices) (ofPatch ? this.patchOutputs : this.outputs).add(slot);
    }
  }

  private visitImage(
    { handles, bindings, hasEffects, size }: ImageInstruction,
    args: readonly Node[],
  ): void {
    this.hasSideEffects ||= hasEffects;
    this.imageNodes += size ?? 0;
    for (let handle = 0; handle < handles; handle++) {
      const binding = bindings[constantValue(args[2 * handle]) ?? -1];
      if (!binding) throw new ShaderError("an image's binding is not known before the shader runs");
      const index = constantValue(args[2 * handle + 1]);
      if (index === undefined || index < 0) continue;
      this.imageDescriptors.set(`${binding.set} ${binding.binding} ${index}`, {
        set: binding.set,
        binding: binding.binding,
        index,
      });
    }
  }
}
