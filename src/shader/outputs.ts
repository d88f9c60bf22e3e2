import type { Node } from '../ir/node.ts';
import type { OutputName } from './externals.ts';
import type { Outputs } from './stage-interface.ts';

/** Lets a kernel look up output values by slot or built-in. */
export function indexOutputs(
  values: Iterable<readonly [OutputName, Node]>,
): Outputs & { alive?: Node } {
  const byKey = new Map<string, Node>();
  for (const [name, value] of values) {
    if (name.kind === 'slot') byKey.set(`${name.slot} ${name.index}`, value);
    else if (name.kind === 'builtIn') byKey.set(`${name.name} ${name.component}`, value);
    else byKey.set(name.kind, value);
  }
  return {
    alive: byKey.get('alive'),
    output: (slot, index = 0) => byKey.get(`${slot} ${index}`),
    builtIn: (name, component) => byKey.get(`${name} ${component}`),
  };
}
