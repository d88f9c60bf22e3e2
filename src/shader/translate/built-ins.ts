import type { Node } from '../../ir/node.ts';
import { LANES, Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { BuiltInInput, BuiltInOutput, ComputeBuiltIn, Stage } from '../interface.ts';
import { BuiltIn } from '../spirv/enums.ts';
import type { Context } from './context.ts';

const PRIMITIVE_INPUTS = { PrimitiveId: Type.I32, ViewIndex: Type.I32 };

/** The built-ins that each stage's kernel supplies, with their types. */
const HOST_INPUTS: Record<Stage, Partial<Record<BuiltInInput, Type>>> = {
  vertex: {
    VertexIndex: Type.I32,
    InstanceIndex: Type.I32,
    BaseVertex: Type.I32,
    BaseInstance: Type.I32,
    DrawIndex: Type.I32,
    ViewIndex: Type.I32,
  },
  control: { ...PRIMITIVE_INPUTS, InvocationId: Type.I32, PatchVertices: Type.I32 },
  evaluation: { ...PRIMITIVE_INPUTS, PatchVertices: Type.I32, TessCoord: Type.F32 },
  geometry: { ...PRIMITIVE_INPUTS, InvocationId: Type.I32 },
  fragment: {
    ViewIndex: Type.I32,
    FragCoord: Type.F32,
    PointCoord: Type.F32,
    FrontFacing: Type.Bool,
    SampleId: Type.I32,
    SamplePosition: Type.F32,
    SampleMask: Type.I32,
    PrimitiveId: Type.I32,
    Layer: Type.I32,
    ViewportIndex: Type.I32,
    ClipDistance: Type.F32,
    CullDistance: Type.F32,
  },
  compute: {},
};

const VERTEX_OUTPUTS: readonly BuiltInOutput[] = [
  'Position',
  'PointSize',
  'ClipDistance',
  'CullDistance',
  'Layer',
  'ViewportIndex',
];

const HOST_OUTPUTS: Record<Stage, readonly BuiltInOutput[]> = {
  vertex: VERTEX_OUTPUTS,
  control: [],
  evaluation: VERTEX_OUTPUTS,
  geometry: [...VERTEX_OUTPUTS, 'PrimitiveId'],
  fragment: ['FragDepth', 'SampleMask', 'FragStencilRef'],
  compute: [],
};

const ALL_LANES = 2 ** LANES - 1;

function unsupported(context: Context, builtIn: BuiltIn, role: string): ShaderError {
  const name = BuiltIn[builtIn] ?? builtIn;
  return new ShaderError(`built-in ${name} is not ${role} of a ${context.source.stage} shader`);
}

export function builtInOutput(context: Context, builtIn: BuiltIn): BuiltInOutput {
  const name = HOST_OUTPUTS[context.source.stage].find((output) => output === BuiltIn[builtIn]);
  if (!name) throw unsupported(context, builtIn, 'an output');
  return name;
}

function computeBuiltIn(context: Context, builtIn: BuiltIn, component: number): Node | undefined {
  const { b, workgroupSize } = context;
  if (component > 2) return undefined;
  const given = (name: ComputeBuiltIn): Node =>
    context.input(Type.I32, { kind: 'compute', name, component });
  switch (builtIn) {
    case BuiltIn.NumWorkgroups:
      return given('NumWorkgroups');
    case BuiltIn.WorkgroupId:
      return given('WorkgroupId');
    case BuiltIn.WorkgroupSize:
      return b.i32(workgroupSize[component]);
    case BuiltIn.LocalInvocationId:
      return workgroupSize[component] > 1 ? given('LocalInvocationId') : b.i32(0);
    case BuiltIn.LocalInvocationIndex:
      return given('LocalInvocationIndex');
    case BuiltIn.GlobalInvocationId:
      return given('GlobalInvocationId');
    case BuiltIn.SubgroupId:
      return given('SubgroupId');
    case BuiltIn.NumSubgroups:
      return b.i32(Math.ceil(workgroupSize.reduce((x, y) => x * y) / LANES));
    default:
      return undefined;
  }
}

/** Those that need nothing from the kernel. */
function derivedBuiltIn(context: Context, builtIn: BuiltIn, component: number): Node | undefined {
  const { b } = context;
  const laneMask = (bits: number, shifted: (mask: Node) => Node): Node =>
    component > 0 ? b.i32(0) : b.and(shifted(b.shl(bits, context.lane)), ALL_LANES);
  switch (builtIn) {
    case BuiltIn.DeviceIndex:
      return b.i32(0);
    case BuiltIn.HelperInvocation:
      return context.alive && b.not(context.alive.get());
    case BuiltIn.SubgroupSize:
      return b.i32(LANES);
    case BuiltIn.SubgroupLocalInvocationId:
      return context.lane;
    case BuiltIn.SubgroupEqMask:
      return laneMask(1, (mask) => mask);
    case BuiltIn.SubgroupGeMask:
      return laneMask(-1, (mask) => mask);
    case BuiltIn.SubgroupGtMask:
      return laneMask(-2, (mask) => mask);
    case BuiltIn.SubgroupLeMask:
      return laneMask(-2, (mask) => b.not(mask));
    case BuiltIn.SubgroupLtMask:
      return laneMask(-1, (mask) => b.not(mask));
    default:
      return undefined;
  }
}

export function readBuiltIn(
  context: Context,
  builtIn: BuiltIn,
  component: number,
  components: number,
): Node {
  const { stage, viewIsDevice } = context.source;
  if (viewIsDevice && builtIn === BuiltIn.ViewIndex) builtIn = BuiltIn.DeviceIndex;
  const name = BuiltIn[builtIn] as BuiltInInput;
  const type = HOST_INPUTS[stage][name];
  if (type) return context.input(type, { kind: 'builtIn', name, component, components });
  const node =
    derivedBuiltIn(context, builtIn, component) ??
    (stage === 'compute' ? computeBuiltIn(context, builtIn, component) : undefined);
  if (!node) throw unsupported(context, builtIn, 'an input');
  return node;
}
