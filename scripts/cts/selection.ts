// Chooses which cases run.
import { GROUPS, groupOf, PACKAGE } from './suite.ts';

/** `api`, `api.info` and `dEQP-VK.api.*.format_*` all select; `*` stands for any text. */
export class Pattern {
  readonly groups: string[];
  private readonly expression: RegExp;

  constructor(readonly text: string) {
    const path = text.startsWith(`${PACKAGE}.`) ? text : `${PACKAGE}.${text}`;
    const groupExpression = new RegExp(`^${globSource(groupOf(path))}$`);
    this.groups = GROUPS.filter((group) => groupExpression.test(group));
    this.expression = new RegExp(`^${globSource(path)}(\\.|$)`);
  }

  matches(caseName: string): boolean {
    return this.expression.test(caseName);
  }
}

function globSource(glob: string): string {
  return glob.replace(/[^\w*-]/g, '\\$&').replaceAll('*', '.*');
}

/** FNV-1a, with a final mix so that similar names land far apart. */
function rankOf(name: string, seed: number): number {
  let hash = Math.imul(seed ^ 0x811c9dc5, 0x9e3779b1);
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** The `count` names of lowest rank, in their order. A larger sample contains a smaller one. */
export function sample(names: string[], count: number, seed: number): string[] {
  if (names.length <= count) return names;
  const ranks = Uint32Array.from(names, (name) => rankOf(name, seed));
  const highest = ranks.toSorted()[count - 1];
  return names.filter((_, index) => ranks[index] <= highest).slice(0, count);
}
