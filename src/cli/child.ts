// Runs a program so that the caller sees it as if it had started the program itself.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { GroupWitness } from './group-witness.ts';

/** An exit code, or the signal that ended a program. */
export type Ending = number | NodeJS.Signals;

const FORWARDED: NodeJS.Signals[] = [
  'SIGHUP',
  'SIGINT',
  'SIGQUIT',
  'SIGTERM',
  'SIGUSR1',
  'SIGUSR2',
  'SIGALRM',
];
/** As a shell has them. */
const EXIT = { cannotExecute: 126, notFound: 127, firstSignal: 128 };

export async function runChild(command: string[], variables: NodeJS.ProcessEnv): Promise<Ending> {
  const [program, ...args] = command;
  let witness = new GroupWitness();
  const forward = async (signal: NodeJS.Signals): Promise<void> => {
    const asked = witness;
    witness = new GroupWitness();
    // A signal to the whole group has reached the program already.
    if ((await asked.dismiss()) !== signal) child.kill(signal);
  };
  for (const signal of FORWARDED) process.on(signal, forward);
  const child = spawn(program, args, { env: { ...process.env, ...variables }, stdio: 'inherit' });
  try {
    const [code, signal] = await once(child, 'exit');
    return signal ?? code;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const isMissing = code === 'ENOENT';
    const reason = isMissing ? 'there is no such program' : `it cannot be executed (${code})`;
    console.error(`scoria: cannot run ${program}: ${reason}`);
    return isMissing ? EXIT.notFound : EXIT.cannotExecute;
  } finally {
    for (const signal of FORWARDED) process.off(signal, forward);
    await witness.dismiss();
  }
}

export function endAs(ending: Ending): void {
  if (typeof ending === 'number') {
    process.exitCode = ending;
    return;
  }
  process.exitCode = EXIT.firstSignal + constants.signals[ending];
  // A core file of Node's would replace the program's.
  spawnSync('prlimit', ['--core=0', `--pid=${process.pid}`]);
  // Node ignores or handles some signals. Removing the last listener restores the default action.
  if (ending !== 'SIGKILL') process.on(ending, endAs).off(ending, endAs);
  process.kill(process.pid, ending);
}
