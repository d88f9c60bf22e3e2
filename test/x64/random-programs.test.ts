import { test } from 'vitest';
import { buildTestFunc, expectAgreement } from './support/execute.ts';
import { Random } from '../support/random.ts';
import { randomMemory, RandomProgram, type Style } from './support/random-program.ts';

/** Raise this for a longer search. */
const PROGRAMS = Number(process.env.RANDOM_PROGRAMS ?? 60);

const styles: Record<string, Style> = {
  'straight code': { statements: 150, variables: 0, nesting: 0, calls: 0 },
  'small nests': { statements: 12, variables: 3, nesting: 0.25, calls: 0 },
  'deep nests': { statements: 40, variables: 8, nesting: 0.15, calls: 0.002 },
  'more variables than registers': { statements: 120, variables: 60, nesting: 0.04, calls: 0.002 },
  calls: { statements: 50, variables: 20, nesting: 0.1, calls: 0.06 },
};

test.each(Object.keys(styles))('compiled code agrees with the interpreter on %s', (name) => {
  const memory = randomMemory(new Random(name.length));
  for (let seed = 0; seed < PROGRAMS; seed++) {
    const func = buildTestFunc((b, params) =>
      new RandomProgram(b, params, new Random(seed)).build(styles[name]),
    );
    expectAgreement(func, memory, `seed ${seed}`);
  }
});
