import type { Node } from '../../ir/node.ts';
import { isWide, Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { StageAccess } from '../externals.ts';
import { BuiltIn, Decoration } from '../spirv/enums.ts';
import type { Place } from '../stage-interface.ts';
import type { Context } from './context.ts';
import { type InterfaceLeaf, layOutInterface } from './interface-layout.ts';
import { choose, type Displacement, type LocalStorage } from './local-storage.ts';
import { narrow, signExtend, splitWords } from './scalars.ts';
import type { SpirvType } from './types.ts';

const PATCH_BUILT_INS = [BuiltIn.TessLevelOuter, BuiltIn.TessLevelInner];
const VERTEX_BUILT_INS = [
  BuiltIn.Position,
  BuiltIn.PointSize,
  BuiltIn.ClipDistance,
  BuiltIn.CullDistance,
];

/** An interface variable that the kernel keeps in memory, for each vertex or for the patch. */
export class StageStorage implements LocalStorage {
  readonly selects = true;
  readonly vertexArray: SpirvType | undefined;
  /** Those of one vertex. */
  private readonly leaves: readonly InterfaceLeaf[];

  constructor(
    private readonly context: Context,
    private readonly direction: Place['direction'],
    variable: number,
    type: SpirvType,
  ) {
    const { decorations } = context.module;
    let inner = type;
    while (inner.kind === 'array') inner = inner.element;
    const own = decorations.of(variable);
    const ofPatch =
      own.has(Decoration.Patch) ||
      decorations.of(inner.id, 0).has(Decoration.Patch) ||
      PATCH_BUILT_INS.some((builtIn) => builtIn === own.get(Decoration.BuiltIn));
    if (!ofPatch && type.kind !== 'array') throw new ShaderError('it is not an array of vertices');
    this.vertexArray = ofPatch ? undefined : type;
    this.leaves = layOutInterface(decorations, variable, ofPatch ? type : type.element);
  }

  static holds(context: Context, direction: Place['direction'], variable: number): boolean {
    const { stage } = context.source;
    if (stage !== 'control' && direction === 'output') return false;
    if (stage !== 'control' && stage !== 'evaluation' && stage !== 'geometry') return false;
    const builtIn = context.module.decorations.of(variable).get(Decoration.BuiltIn);
    return builtIn === undefined || [...PATCH_BUILT_INS, ...VERTEX_BUILT_INS].includes(builtIn);
  }

  load(leaf: number, by: Displacement, type: Type): Node {
    const { b } = this.context;
    const word = (index: number): Node => this.access(leaf, by, index, [])[0];
    if (isWide(type)) return b.bitcast(b.join(b.asInt(word(0)), b.asInt(word(1))), type);
    return narrow(b, this.leafAt(leaf).scalar, b.bitcast(word(0), type));
  }

  store(leaf: number, by: Displacement, value: Node): void {
    const { b } = this.context;
    if (this.direction === 'input') throw new ShaderError('an input cannot be written');
    const { signed, width } = this.leafAt(leaf).scalar;
    splitWords(b, value).forEach((word, index) => {
      this.access(leaf, by, index, [b.asFloat(signed ? signExtend(b, width, word) : word)]);
    });
  }

  private leafAt(leaf: number): InterfaceLeaf {
    return this.leaves[leaf % this.leaves.length];
  }

  private access(leaf: number, by: Displacement, word: number, stored: Node[]): Node[] {
    const { b } = this.context;
    const indexOf = (choice: number): number => {
      const found = this.leafAt(leaf + choice);
      return found.builtIn === undefined ? found.info.slot + word : found.component;
    };
    const first = this.leafAt(leaf);
    if (
      first.builtIn !== undefined &&
      ![...PATCH_BUILT_INS, ...VERTEX_BUILT_INS].includes(first.builtIn)
    ) {
      throw new ShaderError(`built-in ${BuiltIn[first.builtIn]} does not belong to a vertex`);
    }
    const external: StageAccess = {
      kind: 'stage',
      direction: this.direction,
      builtIn: first.builtIn === undefined ? null : (BuiltIn[first.builtIn] as Place['builtIn']),
      components: first.builtIn === undefined ? 0 : first.components,
      indices: by.choices.map(indexOf),
      ofPatch: !this.vertexArray,
      results: stored.length > 0 ? [] : [Type.F32],
      // The lanes of a geometry shader each have a primitive of their own.
      keepsUniformity: stored.length === 0 && this.context.source.stage !== 'geometry',
      hasEffects: stored.length > 0,
    };
    const index = choose(b, by, (choice) => b.i32(indexOf(choice)));
    const vertex = by.vertex ?? b.i32(Math.floor(leaf / this.leaves.length));
    return b.external(external, [index, vertex, ...stored]);
  }
}
