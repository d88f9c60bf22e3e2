// Turns IR into code that jobs can run, in the way that the CPU and SCORIA_DEBUG call for.
import { freeCode, installCode } from '../../abi/allocation.ts';
import { printLine } from '../../abi/log.ts';
import { native } from '../../abi/native.ts';
import { settings } from '../../abi/settings.ts';
import { traced } from '../../abi/trace.ts';
import type { Func } from '../../ir/node.ts';
import { printFunc } from '../../ir/printer.ts';
import { verify } from '../../ir/verifier.ts';
import { compile, generate, prepare } from '../../x64/compile.ts';
import { cachedCompile } from '../cache/cached-compile.ts';
import type { CodeStore } from '../cache/entries.ts';
import { dumpRoutine } from './dump.ts';
import { forgetInterpreted, installInterpreted } from './interpreted.ts';

/** With these options every routine is compiled, and no cache is used. */
const WATCHES_COMPILER = ['ir', 'verify', 'code'] as const;

let interprets: boolean | undefined;

export function isInterpreting(): boolean {
  if (interprets === undefined) {
    const { avx2, fma, f16c, bmi2 } = native.cpuFeatures();
    interprets = settings.debug.has('interpret') || !(avx2 && fma && f16c && bmi2);
  }
  return interprets;
}

function compileWatched(func: Func, owner: string): Uint8Array {
  const { debug, dump } = settings;
  prepare(func);
  if (debug.has('ir')) printLine(printFunc(func));
  if (debug.has('verify')) verify(func);
  const code = generate(func);
  if (debug.has('code')) printLine(`code of ${func.name}: ${Buffer.from(code).toString('hex')}`);
  if (dump) dumpRoutine(dump, { name: func.name, owner, ir: printFunc(func), code });
  return code;
}

export function installRoutine(func: Func, store?: CodeStore, owner?: object): number {
  if (settings.debug.has('verify')) verify(func);
  if (isInterpreting()) return installInterpreted(func);
  const watched = settings.dump || WATCHES_COMPILER.some((option) => settings.debug.has(option));
  const code = traced('compile', func.name, () =>
    watched
      ? compileWatched(func, String(owner ?? 'shared by all pipelines'))
      : cachedCompile(func, compile, store),
  );
  return installCode(code, func.name);
}

export function freeRoutine(address: number): void {
  forgetInterpreted(address);
  freeCode(address);
}
