import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { buildHost, run, runCase, runQuietCase, start, temporaryFolder } from './run-host.ts';
import { useXServer } from './x-server.ts';

const display = useXServer();

/** A path that cannot be written, even by root. */
function pathBelowFile(): string {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, '');
  return join(file, 'below');
}

interface TraceEvent {
  cat: string;
  name: string;
  ts: number;
  dur: number;
}

function readTrace(path: string): (category: string) => TraceEvent[] {
  const events: TraceEvent[] = JSON.parse(readFileSync(path, 'utf8'));
  return (category) => events.filter(({ cat }) => cat === category);
}

describe('SCORIA_CAPTURE', () => {
  test('writes the chosen frames, with their pixels', async () => {
    const SCORIA_CAPTURE = join(temporaryFolder(), 'new folder');
    await runCase('headless_swapchain', { env: { SCORIA_CAPTURE, SCORIA_FRAMES: '2-3,7' } });
    const names = ['frame-000002.png', 'frame-000003.png', 'frame-000007.png'];
    expect(readdirSync(SCORIA_CAPTURE)).toEqual(names);
    const { width, height, data } = PNG.sync.read(readFileSync(join(SCORIA_CAPTURE, names[2])));
    expect([width, height]).toEqual([33, 17]);
    expect(data.toString('hex')).toBe('102007ff'.repeat(33 * 17));
  });

  test('ends an endless program when asked, and leaves a whole trace', async () => {
    const SCORIA_CAPTURE = temporaryFolder();
    const SCORIA_TRACE = join(temporaryFolder(), 'trace.json');
    const choice = { SCORIA_FRAMES: '10', SCORIA_CAPTURE_EXIT: '1' };
    await run(['vkcube'], { env: { ...display, ...choice, SCORIA_CAPTURE, SCORIA_TRACE } });
    const { data } = PNG.sync.read(readFileSync(join(SCORIA_CAPTURE, 'frame-000010.png')));
    expect(new Set(data).size).toBeGreaterThan(100);
    expect(readTrace(SCORIA_TRACE)('submission').length).toBeGreaterThanOrEqual(10);
  });

  test('reports a folder that it cannot write, and fails the exit', async () => {
    const env = { SCORIA_CAPTURE: pathBelowFile(), SCORIA_FRAMES: '1', SCORIA_CAPTURE_EXIT: '1' };
    const { status, stderr } = await start([buildHost(), 'headless_swapchain'], { env }).outcome;
    expect(status).toBe(1);
    expect(stderr).toContain('scoria: cannot capture frame 1: ENOTDIR');
  });
});

describe('SCORIA_TRACE', () => {
  test('has submissions, jobs, compiles and labels, with names as plain text', async () => {
    const folder = temporaryFolder();
    await runQuietCase('labelled_work', { env: { SCORIA_TRACE: join(folder, '%p.json') } });
    const [name] = readdirSync(folder);
    expect(name).toMatch(/^\d+\.json$/);
    const spans = readTrace(join(folder, name));
    expect(spans('submission').map(({ name }) => name)).toEqual([
      'submission: frame 1',
      'submission',
    ]);
    expect(spans('compile').length).toBeGreaterThanOrEqual(2);
    const [dispatch, , secondFill] = spans('job');
    expect(dispatch.name).toContain('"}],../loop');
    expect(dispatch.dur).toBeGreaterThan(0);
    const { ts, dur } = secondFill;
    expect(spans('label')).toMatchObject([{ name: 'second fill', ts, dur }]);
  });

  test('reports a file that it cannot write, once, and the program goes on', async () => {
    const { stderr } = await runCase('labelled_work', { env: { SCORIA_TRACE: pathBelowFile() } });
    expect(stderr).toMatch(/^scoria: cannot write the trace: ENOTDIR.*\n$/);
  });
});
