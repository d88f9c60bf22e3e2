// Random compute shaders whose text is both GLSL and JavaScript, so that JavaScript is the oracle.
import type { Random } from '../../support/random.ts';

export const WORDS_PER_INVOCATION = 8;
export const TABLE_WORDS = 4096;
const VARIABLES = ['a', 'b', 'c', 'd'];
const ARRAY_LENGTH = 32;

interface Surroundings {
  depth: number;
  /** The counters of the loops around this point. */
  counters: string[];
  exits: string[];
  /** Whether the whole workgroup is here together, so that a barrier may follow. */
  together: boolean;
}

export class RandomShader {
  readonly body: string;
  private readonly invocations: number;
  private names = 0;

  constructor(
    private readonly random: Random,
    readonly size: number[],
    private readonly barriers: boolean,
  ) {
    this.invocations = size[0] * size[1];
    const top = { depth: 0, counters: [], exits: [], together: barriers };
    this.body = `${this.statements(top, 6)} ${this.statements({ ...top, together: false }, 2)}`;
  }

  private below(bound: number): number {
    return this.random.below(bound);
  }

  private uniform(around: Surroundings): string {
    const counters = around.together ? around.counters : [];
    return this.random.pick(['group', 'seed', `${this.below(9)}`, ...counters]);
  }

  private expression(around: Surroundings, depth = 2): string {
    const { random } = this;
    const inner = () => this.expression(around, depth - 1);
    const leaves = [...VARIABLES, ...around.counters, 'id', 'x', 'y', this.uniform(around)];
    if (depth === 0) return random.pick(leaves);
    return random.pick([
      () => random.pick(leaves),
      () => `(${inner()} + ${inner()} | 0)`,
      () => `(${inner()} - ${inner()} | 0)`,
      () => `(${inner()} * ${random.pick([2, 3, 4, 8])} | 0)`,
      () => `(${inner()} ${random.pick(['^', '&', '|'])} ${inner()})`,
      () => `(${inner()} ${random.pick(['&', '|'])} ${random.pick([7, 8, 15, 24, 63])})`,
      () => `(${inner()} >> ${this.below(6)})`,
      () => `${random.pick(['min', 'max'])}(${inner()}, ${inner()})`,
      () => `(${this.condition(around)} ? ${inner()} : ${inner()})`,
      () => `own[${inner()} & ${ARRAY_LENGTH - 1}]`,
      () => `table[${inner()} & ${TABLE_WORDS - 1}]`,
      () => this.neighbours(around),
    ])();
  }

  /** Reads of adjacent words, at strides that each have a path of their own. */
  private neighbours(around: Surroundings): string {
    const index = this.random.pick(['id', 'x', `(${this.expression(around, 1)} & 255)`]);
    const first = `${index} * ${this.random.pick([1, 2, 3, 4, 6])}`;
    return `(table[${first}] ^ table[${first} + ${1 + this.below(4)}])`;
  }

  private condition(around: Surroundings): string {
    return this.random.pick([
      () => `(${this.expression(around, 1)} & ${1 << this.below(4)}) != 0`,
      () => `${this.random.pick(['id', 'x', 'local'])} < ${this.random.pick([3, 8, 16, 21])}`,
      () => `(${this.uniform(around)} & 1) == 0`,
    ])();
  }

  private statements(around: Surroundings, most = 3): string {
    return Array.from({ length: 1 + this.below(most) }, () => this.statement(around)).join('\n');
  }

  private statement(around: Surroundings): string {
    const { random } = this;
    const value = () => this.expression(around);
    const word = () => `result[id * ${WORDS_PER_INVOCATION} + ${4 + this.below(4)}]`;
    const choices = [
      () => `${random.pick(VARIABLES)} = ${value()};`,
      () => `${random.pick(VARIABLES)} ^= ${value()};`,
      () => `own[${this.expression(around, 1)} & ${ARRAY_LENGTH - 1}] = ${value()};`,
      () => `${word()} ^= ${value()};`,
    ];
    const exits = around.together ? [] : [...around.exits, ...around.exits];
    if (!this.barriers || around.depth === 0) exits.push(...(around.together ? [] : ['return']));
    if (exits.length > 0)
      choices.push(() => `if (${this.condition(around)}) ${random.pick(exits)};`);
    if (around.together)
      choices.push(
        () => this.exchange(around),
        () => this.jointly(around),
      );
    if (around.depth < 4) {
      const apart = { ...around, depth: around.depth + 1, together: false };
      if (around.together) apart.exits = [];
      choices.push(
        () => this.branch(apart),
        () => this.loop(apart),
        () => this.switch(apart),
      );
    }
    return random.pick(choices)();
  }

  private branch(inside: Surroundings, condition = this.condition(inside)): string {
    const otherwise = this.below(2) ? ` else { ${this.statements(inside)} }` : '';
    return `if (${condition}) { ${this.statements(inside)} }${otherwise}`;
  }

  private loop(around: Surroundings, bound = this.expression(around, 1)): string {
    const counter = `i${this.names++}`;
    const inside = {
      ...around,
      counters: [...around.counters, counter],
      exits: ['break', 'continue'],
    };
    const body = this.statements(inside);
    const limit = this.below(4) ? `(${bound} & 3)` : '3';
    if (this.below(3))
      return `for (INT ${counter} = 0; ${counter} < ${limit}; ${counter}++) { ${body} }`;
    return `{ INT ${counter} = 0; do { ${counter}++; ${body} } while (${counter} < ${limit}); }`;
  }

  private switch(around: Surroundings): string {
    const inside = { ...around, exits: [...around.exits, 'break'] };
    const labels = ['case 0:', 'case 1: case 5:', 'case 2:'];
    labels.splice(this.below(4), 0, this.below(4) ? 'default:' : 'case 3:');
    const cases = labels.map(
      (label) => `${label} ${this.statements(inside, 2)} ${this.below(3) ? 'break;' : ''}`,
    );
    return `switch (${this.expression(around, 1)} & 7) { ${cases.join('\n')} }`;
  }

  private jointly(around: Surroundings): string {
    if (around.depth >= 3) return this.exchange(around);
    const inside = { ...around, depth: around.depth + 1 };
    const shared = this.uniform(around);
    return this.below(2) ? this.loop(inside, shared) : this.branch(inside, `(${shared} & 1) == 0`);
  }

  private exchange(around: Surroundings): string {
    const source = `(local + ${this.below(40)}) % ${this.invocations}`;
    return `pool[local] = ${this.expression(around)}; BARRIER;
      ${this.random.pick(VARIABLES)} ^= pool[${source}]; BARRIER;`;
  }

  get glsl(): string {
    return `
      #define INT int
      #define BARRIER barrier()
      layout(local_size_x = ${this.size[0]}, local_size_y = ${this.size[1]}) in;
      layout(binding = 0) buffer Table { int table[]; };
      layout(binding = 1) buffer Result { int result[]; };
      shared int pool[${this.invocations}];
      int a, b, c, d, id;
      void run(int group, int local, int x, int y, int seed) {
        int own[${ARRAY_LENGTH}];
        for (int i = 0; i < ${ARRAY_LENGTH}; i++) own[i] = i;
        ${this.body}
      }
      void main() {
        int group = int(gl_WorkGroupID.x), local = int(gl_LocalInvocationIndex);
        id = group * ${this.invocations} + local;
        a = table[id]; b = id; c = group; d = 1;
        run(group, local, int(gl_GlobalInvocationID.x), int(gl_LocalInvocationID.y), table[0]);
        int at = id * ${WORDS_PER_INVOCATION};
        result[at] = a; result[at + 1] = b; result[at + 2] = c; result[at + 3] = d;
      }`;
  }

  /** What the shader must leave in `result`. */
  evaluate(table: Int32Array, groups: number): Int32Array {
    const result = new Int32Array(groups * this.invocations * WORDS_PER_INVOCATION);
    const invocation = new Function(
      'table, result, pool, group, local, x, y, id',
      `const { min, max } = Math, seed = table[0];
      const own = Int32Array.from({ length: ${ARRAY_LENGTH} }, (_, i) => i);
      let a = table[id], b = id, c = group, d = 1;
      return (function* () {
        try { ${this.body.replaceAll('INT', 'let').replaceAll('BARRIER', 'yield')} }
        finally { result.set([a, b, c, d], id * ${WORDS_PER_INVOCATION}); }
      })();`,
    );
    const [width] = this.size;
    for (let group = 0; group < groups; group++) {
      const pool = new Int32Array(this.invocations);
      let running = Array.from(pool, (_, local) => {
        const [x, y] = [group * width + (local % width), Math.floor(local / width)];
        return invocation(table, result, pool, group, local, x, y, group * pool.length + local);
      });
      while (running.length > 0) running = running.filter((next) => !next.next().done);
    }
    return result;
  }
}
