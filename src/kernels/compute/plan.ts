import { LANES } from '../../ir/types.ts';
import type { ShaderInfo } from '../../shader/interface.ts';

/** How a workgroup's invocations are laid on lanes. */
export interface Plan {
  readonly size: readonly [number, number, number];
  readonly invocations: number;
  /** Workgroups, neighbours along x, that share one subgroup. */
  readonly packedGroups: number;
  /** The subgroups of a strand, which run interleaved in one instruction stream. */
  readonly subgroups: number;
  readonly strands: number;
}

export function planWorkgroup(info: ShaderInfo): Plan {
  const { workgroupSize: size, workgroup } = info;
  const invocations = size[0] * size[1] * size[2];
  const independent = workgroup.sharedBytes === 0 && !workgroup.seesSubgroup;
  const packedGroups = independent ? Math.max(Math.floor(LANES / invocations), 1) : 1;
  const subgroups = info.interleaving === 'always' && invocations % (2 * LANES) === 0 ? 2 : 1;
  const strands = Math.ceil(invocations / (subgroups * LANES));
  return { size, invocations, packedGroups, subgroups, strands };
}
