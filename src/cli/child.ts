// Runs a program so that the caller sees it as if it had started the program itself.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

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
/** Raising one that dumps core would replace the program's core file with Node's. */
const RAISED: NodeJS.Signals[] = ['SIGHUP', 'SIGINT', 'SIGTERM', 'SIGKILL', 'SIGUSR2', 'SIGALRM'];
/** As a shell has them. */
const EXIT = { cannotExecute: 126, notFound: 127, firstSignal: 128 };

export async function runChild(command: string[], variables: NodeJS.ProcessEnv): Promise<Ending> {
  const [program, ...args] = command;
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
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
  }
}

export function endAs(ending: Ending): void {
  if (typeof ending === 'number') {
    process.exitCode = ending;
    return;
  }
  process.exitCode = EXIT.firstSignal + constants.signals[ending];
  if (RAISED.includes(ending)) process.kill(process.pid, ending);
  else if (ending !== 'SIGPIPE') console.error(`scoria: the program was ended by ${ending}`);
}
