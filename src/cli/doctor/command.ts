// `scoria doctor`.
import { CHECKS, type Check, Problem } from './checks.ts';

function print(verdict: string, { name }: Check, text: string): void {
  const head = `${verdict.padEnd(6)}${name.padEnd(14)}`;
  console.log(head + text.trim().replaceAll('\n', `\n${' '.repeat(head.length)}`));
}

/** Gives the exit code. */
export function doctor(): number {
  const failed = new Set<string>();
  for (const check of CHECKS) {
    const obstacle = check.needs?.find((name) => failed.has(name));
    if (obstacle) {
      failed.add(check.name);
      print('skip', check, `needs the ${obstacle}`);
      continue;
    }
    try {
      print('ok', check, check.examine());
    } catch (error) {
      const cure = error instanceof Problem ? `\nCure: ${error.cure}` : '';
      print(check.isOptional ? 'warn' : 'FAIL', check, (error as Error).message.trim() + cure);
      if (!check.isOptional) failed.add(check.name);
    }
  }
  return failed.size === 0 ? 0 : 1;
}
