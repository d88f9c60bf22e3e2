import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const script = fileURLToPath(new URL('scenes/print-hashes.ts', import.meta.url));

function hashesOn(threads: number, debug = ''): Record<string, string> {
  const env = { ...process.env, SCORIA_THREADS: `${threads}`, SCORIA_DEBUG: debug };
  const args = ['--import', 'tsx', script];
  return JSON.parse(
    execFileSync(process.execPath, args, { env, encoding: 'utf8', timeout: 90_000 }),
  );
}

test(
  'every scene has the same bits on 1, 2 and 7 threads, inlined or not',
  { timeout: 270_000 },
  () => {
    const alone = hashesOn(1);
    expect(Object.keys(alone).length).toBeGreaterThan(50);
    expect(hashesOn(2, 'inline')).toEqual(alone);
    expect(hashesOn(7)).toEqual(alone);
  },
);
