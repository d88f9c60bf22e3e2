// A seeded sample of piglit's OpenGL tests, through Zink.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { wholeNumber } from '../command-line.ts';
import { findDriver, REFERENCE, type Driver } from '../drivers/drivers.ts';
import { debianPackages, LIBRARIES, zinkEnvironment } from './install.ts';
import { assertDriverWorked, messagesOf, outputPath, start } from './launch.ts';
import type { Check, Ending } from './launch.ts';
import { randomFloats } from './random.ts';
import { withScreen } from './screen.ts';

const LEAST_SHARE = 0.98;
const TIME_LIMIT_MS = 2 * 60 * 1000;
const BATCH_SIZE = 40;
/** A shader test costs about a tenth as much as the others, since many share a process. */
const SHADER_TESTS_PER_PROGRAM = 8;

interface Test {
  name: string;
  command: string[];
}

interface Outcome extends Test {
  result: string;
  ending: Ending;
}

type Launch = (command: string[]) => Promise<Ending>;

function readProfile(folder: string, profile: string): Test[] {
  const xml = gunzipSync(readFileSync(join(folder, `tests/${profile}.xml.gz`))).toString();
  const entry = /<Test type="(?:gl|shader)" name="([^"]*)">.*?name="command" value="\[(.*?)\]"/g;
  return [...xml.matchAll(entry)].map(([, name, words]) => ({
    name,
    command: [...words.matchAll(/'([^']*)'/g)].map(([, word]) => word),
  }));
}

/** Takes from each extension or version in turn, since a few have thousands of near copies. */
function sample(tests: Test[], count: number, seed: string): Test[] {
  const noise = randomFloats(tests.length, seed);
  const shuffled = [...tests.keys()].sort((a, b) => noise[a] - noise[b]);
  const taken = new Map<string, number>();
  const ranked = shuffled.map((index) => {
    const group = /^spec@[^@]*|^[^@]*/.exec(tests[index].name)![0];
    taken.set(group, (taken.get(group) ?? 0) + 1);
    return { index, rank: taken.get(group)! };
  });
  const chosen = ranked.sort((a, b) => a.rank - b.rank).slice(0, count);
  return chosen.sort((a, b) => a.index - b.index).map(({ index }) => tests[index]);
}

async function runAlone(test: Test, launch: Launch): Promise<Outcome> {
  const ending = await launch([...test.command, '-auto', '-fbo']);
  const verdict = /PIGLIT: \{"result": "(\w+)"/.exec(ending.stdout)?.[1];
  const crashed = typeof ending.status === 'string';
  const result = (!crashed && verdict) || 'crash';
  if (result !== 'pass' && result !== 'skip') console.log(`  ${result}: ${test.command.join(' ')}`);
  return { ...test, ending, result };
}

/** Runs shader tests in shared processes. One that fails there, or ends one, is run alone. */
async function runTogether(tests: Test[], launch: Launch): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  while (outcomes.length < tests.length) {
    const batch = tests.slice(outcomes.length, outcomes.length + BATCH_SIZE);
    const files = batch.map(({ command }) => command[1]);
    const ending = await launch(['shader_runner', ...files, '-auto', '-fbo', '-report-subtests']);
    const results = ending.stdout.match(/(?<="subtest": .* : ")\w+/g) ?? [];
    for (const [index, test] of batch.slice(0, results.length + 1).entries()) {
      const result = results[index];
      const isFinal = result === 'pass' || result === 'skip';
      outcomes.push(isFinal ? { ...test, ending, result } : await runAlone(test, launch));
    }
  }
  return outcomes;
}

async function runTests(tests: Test[], launch: Launch): Promise<Outcome[]> {
  // A test in SPIR-V leaves state behind that fails the next ones.
  const canShare = ({ name, command }: Test) =>
    command[0] === 'shader_runner' && !name.includes('spirv');
  const outcomes = await runTogether(tests.filter(canShare), launch);
  for (const test of tests.filter((test) => !canShare(test))) {
    outcomes.push(await runAlone(test, launch));
  }
  return outcomes;
}

export const piglit: Check = (driver) =>
  withScreen('640x480', async ({ DISPLAY }) => {
    const packages = debianPackages('piglit', ['piglit']);
    const folder = join(packages, LIBRARIES, 'piglit');
    const env = zinkEnvironment(packages);
    env.LD_LIBRARY_PATH += `:${folder}/lib`;
    Object.assign(env, { DISPLAY, PIGLIT_SOURCE_DIR: folder, PIGLIT_PLATFORM: 'glx' });
    const on = (target: Driver): Launch => {
      return ([program, ...args]) => {
        const command = ['env', '-C', folder, `bin/${program}`, ...args];
        const { child, ending } = start(target, command, env, TIME_LIMIT_MS);
        // Zink never returns once a command buffer has failed.
        child.stderr.on('data', (text) => /vkEndCommandBuffer failed/.test(text) && child.kill());
        return ending;
      };
    };

    const count = wholeNumber('PIGLIT_COUNT', process.env.PIGLIT_COUNT ?? '15');
    const seed = process.env.PIGLIT_SEED ?? '1';
    const tests = [
      ...sample(readProfile(folder, 'shader'), count * SHADER_TESTS_PER_PROGRAM, seed),
      ...sample(readProfile(folder, 'quick_gl'), count, seed),
    ];
    const outcomes = await runTests(tests, on(driver));
    const passed = outcomes.filter(({ result }) => result === 'pass');
    const others = outcomes.filter(({ result }) => result !== 'pass');
    console.log(`  ${passed.length} pass. The other ${others.length}, on lavapipe:`);
    // Taking lavapipe to pass all that this driver passes can only favour lavapipe.
    const retried = await runTests(others, on(findDriver(REFERENCE)));
    const lost = others.filter(({ name }) =>
      retried.some((retry) => retry.name === name && retry.result === 'pass'),
    );

    const log = outputPath('piglit.txt');
    const describe = ({ result, command, ending }: Outcome) =>
      `${result}: ${command.join(' ')}\n${result === 'skip' ? '' : messagesOf(ending)}\n`;
    writeFileSync(log, lost.map(describe).join(''));
    const verdict = `${passed.length} of ${tests.length} pass; lavapipe passes ${lost.length} of the rest (${log})`;
    if (!(passed.length / (passed.length + lost.length) >= LEAST_SHARE)) throw new Error(verdict);
    assertDriverWorked(driver, passed[0].ending);
    return verdict;
  });
