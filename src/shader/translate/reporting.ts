import type { Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { Report } from '../externals.ts';
import type { Stage } from '../interface.ts';
import { formatPrint, type PrintArgument } from '../printf.ts';
import type { ReportSite } from '../reports.ts';
import { BuiltIn } from '../spirv/enums.ts';
import { sourceOf, stringOf } from '../spirv/source-lines.ts';
import { readBuiltIn } from './built-ins.ts';
import type { Context } from './context.ts';
import type { Operands } from './operation.ts';
import { splitWords } from './scalars.ts';
import type { SpirvType } from './types.ts';

/** The built-ins that tell an invocation of each stage from the others: a name, then components. */
const IDENTITIES: Record<Stage, readonly (readonly [string, BuiltIn, number])[]> = {
  compute: [['invocation', BuiltIn.GlobalInvocationId, 3]],
  vertex: [
    ['vertex', BuiltIn.VertexIndex, 1],
    ['instance', BuiltIn.InstanceIndex, 1],
  ],
  control: [
    ['patch', BuiltIn.PrimitiveId, 1],
    ['invocation', BuiltIn.InvocationId, 1],
  ],
  evaluation: [['patch', BuiltIn.PrimitiveId, 1]],
  geometry: [
    ['primitive', BuiltIn.PrimitiveId, 1],
    ['invocation', BuiltIn.InvocationId, 1],
  ],
  fragment: [['pixel', BuiltIn.FragCoord, 2]],
};

export function tuple(numbers: ArrayLike<number>): string {
  return numbers.length > 1 ? `(${Array.from(numbers).join(', ')})` : `${numbers[0]}`;
}

function send(
  context: Context,
  kind: ReportSite['kind'],
  words: Node[],
  message: ReportSite['message'],
): void {
  const { listener } = context.source;
  if (!listener) return;
  const position = context.instruction?.position ?? 0;
  const report: Report = {
    kind: 'report',
    callback: listener.register({ kind, position, wordCount: words.length, message }),
    everyLane: kind === 'print',
    results: [],
    keepsUniformity: false,
    hasEffects: true,
  };
  context.unlessHelper([], () => context.b.external(report, words));
}

/** Reports the current instruction where `condition` holds. `describe` gets the I32 `details`. */
export function reportFault(
  context: Context,
  condition: Node,
  details: readonly Node[],
  describe: (details: Int32Array) => string,
): void {
  const { b, instruction, module } = context;
  const identity = IDENTITIES[context.source.stage];
  const source = instruction ? sourceOf(module, instruction) : 'an initializer';
  const message = (words: Int32Array): string => {
    let next = details.length;
    const who = identity.map(
      ([name, , count]) => `${name} ${tuple(words.subarray(next, (next += count)))}`,
    );
    return `${describe(words.subarray(0, details.length))}, by ${who.join(', ')}, at ${source}`;
  };
  b.rarely(condition, () => {
    const ids = identity.flatMap(([, builtIn, count]) =>
      Array.from({ length: count }, (_, i) => b.toInt(readBuiltIn(context, builtIn, i, count))),
    );
    send(context, 'fault', [...details, ...ids], message);
  });
}

function readArgument(type: SpirvType, view: DataView, start: number): PrintArgument {
  const { kind, width, hasWideLeaves: wide } = type.scalar;
  const components = type.leaves.map((_, i) => {
    const at = start + i * (wide ? 8 : 4);
    if (kind === 'float') return wide ? view.getFloat64(at, true) : view.getFloat32(at, true);
    return wide ? view.getBigInt64(at, true) : BigInt(view.getInt32(at, true));
  });
  return { components, bits: wide ? 64 : width };
}

/** The operands are the format's string and the values. */
export function print(op: Operands): void {
  const { b, context } = op;
  const format = stringOf(context.module, op.word(0));
  const words: Node[] = [];
  const args = op.wordsFrom(1).map((id) => {
    const { type, nodes } = context.value(id);
    if (type.scalar.leafCount !== 1) throw new ShaderError('only scalars and vectors are printed');
    const start = words.length * 4;
    for (const node of nodes) {
      words.push(...(node.type === Type.Bool ? [b.select(node, 1, 0)] : splitWords(b, node)));
    }
    return { type, start };
  });
  send(context, 'print', words, ({ buffer, byteOffset, byteLength }) => {
    const view = new DataView(buffer, byteOffset, byteLength);
    return formatPrint(
      format,
      args.map(({ type, start }) => readArgument(type, view, start)),
    );
  });
}
