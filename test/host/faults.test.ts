import { cpSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { driverFolder, libraryFolder } from '../../scripts/build/shell.ts';
import { manifest, runCase, runQuietCase, temporaryFolder } from './run-host.ts';

test('a destroyed, made-up or mistaken handle is named in one line', async () => {
  expect((await runCase('bad_handles')).stderr).toMatch(/^(scoria: vk\w+: 0x\w+ is not .*\n){3}$/);
});

test('an exception becomes an error, and SCORIA_DEBUG=stack says where it was thrown', async () => {
  expect((await runCase('exception_in_driver')).stderr).toMatch(/^scoria: vkCreateBuffer: .*\n$/);
  const { stderr } = await runCase('exception_in_driver', { env: { SCORIA_DEBUG: 'stack' } });
  expect(stderr).toMatch(/src\/api\/memory\/buffer\.ts:\d+/);
});

test('a wrong setting is reported and ignored', async () => {
  const { stderr } = await runCase('computes', { env: { SCORIA_THREADS: 'many' } });
  expect(stderr).toMatch(/^scoria: ignoring SCORIA_THREADS=many: expected .*\n$/);
});

test('recorded commands keep a copy of their arguments', () =>
  runQuietCase('arguments_are_copied'));

test('loops have no hidden cap', () => runQuietCase('ten_million_iterations'));

describe('SCORIA_TIMEOUT', () => {
  const env = { SCORIA_TIMEOUT: '0.5' };

  test('loses the device, names the pipeline and wakes waiters; a new device works', async () => {
    const { stderr } = await runCase('timeout_loses_device', { env });
    expect(stderr).toMatch(/^scoria: .*"endless".*\n$/);
  });

  test('stops every queue before the program hears of the loss', async () => {
    expect((await runCase('loss_stops_every_queue', { env })).stderr).toContain('SCORIA_TIMEOUT');
  });

  test('does not count the time that a queue waits', () =>
    runQuietCase('waiting_is_not_running', { env }));
});

describe('a copy of the build', () => {
  /** Lists the devices with the copy, after `change` has had its way, beside the system's. */
  function listDevices(change: (driver: string) => void, others: string[] = []) {
    const folder = temporaryFolder();
    const driver = join(folder, 'build/driver');
    cpSync(driverFolder, driver, { recursive: true, filter: (path) => path !== libraryFolder });
    symlinkSync(libraryFolder, join(driver, 'lib'));
    const copy = join(folder, 'manifest/scoria_icd.json');
    cpSync(manifest, copy);
    change(driver);
    const env = { VK_ICD_FILENAMES: undefined, VK_ADD_DRIVER_FILES: [copy, ...others].join(':') };
    return runCase('prints_device_names', { env });
  }

  test.for([
    ['as it is', () => {}],
    ['without its code cache', (driver: string) => rmSync(join(driver, 'driver.cache'))],
  ] as const)('works %s', async ([, change]) => {
    expect((await listDevices(change)).stdout).toContain('Scoria');
  });

  test('beside the original gives one device, and says so', async () => {
    const { stdout, stderr } = await listDevices(() => {}, [manifest]);
    expect(stdout.match(/Scoria/g)).toHaveLength(1);
    expect(stderr).toMatch(/^scoria: ignoring .*another copy of Scoria is loaded\n/);
  });

  test.for([
    ['libnode', 'scoria-node.so', (driver: string) => rmSync(join(driver, 'lib'))],
    ['the bundle', 'driver.js', (driver: string) => rmSync(join(driver, 'driver.js'))],
    [
      'half the bundle',
      'SyntaxError',
      (driver: string) => writeFileSync(`${driver}/driver.js`, '('),
    ],
  ] as const)(
    'without %s gives the cause and the cure, and others work',
    async ([, cause, change]) => {
      const { stdout, stderr } = await listDevices(change);
      expect(stderr).toMatch(new RegExp(`^scoria: cannot start: .*${cause}.*npm run build`));
      expect(stdout).toContain('llvmpipe');
      expect(stdout).not.toContain('Scoria');
    },
  );
});
