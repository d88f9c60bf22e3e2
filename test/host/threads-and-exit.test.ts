import { expect, test } from 'vitest';
import { runCase, runQuietCase } from './run-host.ts';

test.for([
  ['the first call may come from a 128 KB thread that then ends', 'first_call_on_small_thread'],
  ['eight threads may race to make the first call', 'racing_first_calls'],
  ['eight threads create and record while another waits', 'eight_threads_and_a_waiter'],
  ['a thread goes on as ever more others wait', 'calls_move_between_stacks'],
  ['a running shader stalls neither calls nor other queues', 'running_shader_stalls_nothing'],
  ['the host exits with work in flight and nothing destroyed', 'exit_with_work_in_flight'],
  ['the library may be closed and opened again', 'reopened_library'],
])('%s', ([, name]) => runQuietCase(name));

test('an exit handler registered before the driver loaded may use it', async () => {
  expect((await runCase('calls_from_exit_handler')).stdout).toBe('handler done\n');
});

test('after fork the child exits, execs or gets errors, and the parent goes on', async () => {
  const { stderr } = await runCase('forks');
  expect(stderr).toBe('scoria: Vulkan cannot be used after fork without exec\n');
});
