// SCORIA_DUMP: the IR and the machine code of each routine, as files.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printLine } from '../../abi/log.ts';

const MAX_NAME_LENGTH = 40;

export interface DumpedRoutine {
  /** The driver's own name for it. */
  readonly name: string;
  /** Describes the object that it belongs to. May hold text from the application. */
  readonly owner: string;
  readonly ir: string;
  readonly code: Uint8Array;
}

let count = 0;
let hasFailed = false;

export function dumpRoutine(folder: string, { name, owner, ir, code }: DumpedRoutine): void {
  const number = String(count++).padStart(4, '0');
  const safeName = name.replace(/[^\w]+/g, '-').slice(0, MAX_NAME_LENGTH);
  const stem = join(folder, `${process.pid}-${number}-${safeName}`);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${stem}.ir`, `// ${owner.replace(/[^ -~\xa0-\uffff]/g, ' ')}\n${ir}`);
    writeFileSync(`${stem}.bin`, code);
  } catch (error) {
    if (!hasFailed) printLine(`cannot write to SCORIA_DUMP: ${(error as Error).message}`);
    hasFailed = true;
  }
}
