// Feeds the SPIR-V reader seeded mutations of the tests' shaders.
import { parseArgs } from 'node:util';
import { corpus, tryMutant } from '../test/shader/support/fuzz.ts';
import { runScript, wholeNumber } from './command-line.ts';

const USAGE = 'Usage: npm run fuzz:spirv -- [--seed <first>] [--count <mutants>]';

await runScript(() => {
  const { values } = parseArgs({
    options: {
      help: { type: 'boolean' },
      seed: { type: 'string', default: '1' },
      count: { type: 'string', default: '100000' },
    },
  });
  if (values.help) return console.log(USAGE);
  const first = wholeNumber('seed', values.seed);
  const count = wholeNumber('count', values.count);
  const shaders = corpus();
  const tally = { accepted: 0, refused: 0, failed: 0 };
  for (let seed = first; seed < first + count; seed++) {
    try {
      tally[tryMutant(shaders, seed) ? 'accepted' : 'refused']++;
    } catch (error) {
      tally.failed++;
      console.error((error as Error).message);
    }
  }
  console.log(`${tally.accepted} accepted, ${tally.refused} refused, ${tally.failed} failed`);
  if (tally.failed > 0) process.exitCode = 1;
});
