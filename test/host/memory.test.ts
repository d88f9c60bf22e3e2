import { expect, test } from 'vitest';
import { runCase, runQuietCase } from './run-host.ts';

test.for([
  ['rounds of instances and devices keep memory flat', 'instances_stay_flat'],
  ['rounds of pipelines and images keep memory and code flat', 'pipelines_stay_flat'],
  ['100,000 objects live at once', 'many_live_objects'],
  ['a 6 GiB allocation works', 'six_gibibytes'],
])('%s', { timeout: 180_000 }, ([, name]) => runQuietCase(name));

test.for([
  ['an impossible allocation fails, and the device goes on', 'impossible_allocation'],
  ['under `ulimit -v` allocations fail, and the device goes on', 'exhausted_address_space'],
])('%s', async ([, name]) => {
  const { stderr } = await runCase(name, { env: { SCORIA_THREADS: '2' } });
  expect(stderr).toMatch(/^scoria: vkAllocateMemory: cannot allocate .*\n$/);
});

test('under `ulimit -v` objects are refused before they exhaust the heap', async () => {
  const { stderr } = await runCase('objects_exhaust_address_space');
  expect(stderr).toMatch(/^scoria: vkCreateBuffer: .*ulimit -v.*\n$/);
});

test('with too little address space to start, the driver declines', async () => {
  expect((await runCase('no_room_to_start')).stderr).toContain('ulimit -v');
});
