import { writeSync } from 'node:fs';

/** Writes a line to stderr. `process.stderr` would make the host's pipe non-blocking. */
export function printLine(message: string): void {
  try {
    writeSync(2, `scoria: ${message}\n`);
  } catch {
    // A closed or full stderr is the host's own business.
  }
}
