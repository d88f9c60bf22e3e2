// One deqp-vk process, watched for crashes and hangs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { isFailure, type CaseResult, type Status } from './results.ts';
import { ShaderCache } from './shader-cache.ts';
import { commonArguments, groupOf, type Suite } from './suite.ts';
import { Watchdog } from './watchdog.ts';

const CASE_START = /^Test case '(.*)'\.\.$/;
const VERDICT = /^ {2}(\w+) \((.*?)\)?$/;
const STATUS_OF_VERDICT: Record<string, Status | undefined> = {
  Pass: 'pass',
  QualityWarning: 'pass',
  CompatibilityWarning: 'pass',
  NotSupported: 'unsupported',
  Waiver: 'unsupported',
  Fail: 'fail',
  ResourceError: 'fail',
  InternalError: 'fail',
  DeviceLost: 'fail',
  Crash: 'crash',
  Timeout: 'timeout',
};
const KEPT_LINES = 3;
/** Before and between cases the suite builds and frees its tree, which is not the driver's time. */
const IDLE_LIMIT_SECONDS = 900;

export interface SessionOptions {
  suite: Suite;
  environment: NodeJS.ProcessEnv;
  timeoutSeconds: number;
  /** Kills the process. The case that is running gets no result. */
  signal: AbortSignal;
  onResult(result: CaseResult): void;
}

/** Follows the suite's output, case by case. */
class Transcript {
  current?: { name: string; started: number };
  finished = 0;
  printed: string[] = [];

  constructor(private readonly onResult: (result: CaseResult) => void) {}

  /** Returns whether the line began or ended a case. */
  read(line: string): boolean {
    const name = CASE_START.exec(line)?.[1];
    const [, verdict, message] = VERDICT.exec(line) ?? [];
    const status = this.current && STATUS_OF_VERDICT[verdict];
    if (name) {
      this.current = { name, started: performance.now() };
      this.printed = [];
    } else if (status) {
      this.finish(status, message);
    } else if (line.trim() && !this.printed.includes(line)) {
      this.printed.push(line);
    }
    return Boolean(name ?? status);
  }

  finish(status: Status, message: string): void {
    if (!this.current) return;
    const { name, started } = this.current;
    const seconds = Math.round(performance.now() - started) / 1000;
    const result: CaseResult = { name, status, seconds };
    if (status !== 'pass') result.message = message;
    if (isFailure(result) && this.printed.length > 0) {
      result.stderr = this.printed.slice(0, KEPT_LINES).join('\n');
    }
    this.current = undefined;
    this.finished++;
    this.onResult(result);
  }
}

async function watch(names: string[], folder: string, options: SessionOptions): Promise<void> {
  const { suite, environment, timeoutSeconds, signal } = options;
  writeFileSync(join(folder, 'cases.txt'), `${names.join('\n')}\n`);
  const shaders = new ShaderCache(suite, groupOf(names[0]), folder);
  const args = [...commonArguments(suite), ...shaders.arguments, '--deqp-caselist-file=cases.txt'];
  // One pipe for both streams keeps the driver's lines in order with the suite's.
  const child = spawn('sh', ['-c', 'ulimit -c 0; exec "$@" 2>&1', 'sh', suite.binary, ...args], {
    cwd: folder,
    env: environment,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const kill = () => child.kill('SIGKILL');
  signal.addEventListener('abort', kill);

  const transcript = new Transcript(options.onResult);
  const watchdog = new Watchdog(child.pid!, kill);
  watchdog.allow(IDLE_LIMIT_SECONDS);
  createInterface(child.stdout).on('line', (line) => {
    if (!transcript.read(line)) return;
    if (transcript.finished === names.length) kill();
    watchdog.allow(transcript.current ? timeoutSeconds : IDLE_LIMIT_SECONDS);
  });

  const [exitCode, exitSignal] = await once(child, 'close');
  watchdog.stop();
  signal.removeEventListener('abort', kill);
  if (!child.killed || !transcript.current) shaders.keep();
  if (signal.aborted) return;
  if (child.killed) transcript.finish('timeout', `no verdict after ${timeoutSeconds} s`);
  else transcript.finish('crash', `the process ended with ${exitSignal ?? `status ${exitCode}`}`);
  if (transcript.finished === 0) {
    const ending = `it ended with ${exitSignal ?? exitCode}`;
    throw new Error(
      [`deqp-vk did not reach ${names[0]}: ${ending}`, ...transcript.printed].join('\n'),
    );
  }
}

/** Runs cases until the process ends. At least one of them gets a result. */
export async function runSession(names: string[], options: SessionOptions): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-cts-'));
  try {
    await watch(names, folder, options);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
