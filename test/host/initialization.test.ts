import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { manifest, runCase, runQuietCase } from './run-host.ts';

describe('with no loader between', () => {
  test.for([
    ['negotiates interface versions up to 7', 'negotiation'],
    ["puts the loader's magic in dispatchable objects", 'loader_magic'],
    ['resolves global commands only without an instance', 'global_commands'],
    ['resolves no made-up name', 'made_up_names'],
    ['resolves instance extensions only when enabled', 'instance_extension_commands'],
    ['resolves physical-device commands for the loader', 'physical_device_commands'],
    ['resolves what a device has enabled, and nothing else', 'device_commands'],
    ['refuses no API version', 'api_versions'],
    ['accepts what loaders pass on, and skips unknown structures', 'what_loaders_pass_on'],
    ['delivers VK_EXT_debug_utils messages by severity', 'debug_utils'],
    ['delivers VK_EXT_debug_report messages by flag', 'debug_report'],
  ])('%s', ([, name]) => runQuietCase(name));

  test("enumerates, with VK_INCOMPLETE, and has the manifest's version", async () => {
    const { ICD } = JSON.parse(readFileSync(manifest, 'utf8'));
    expect((await runQuietCase('enumerations')).stdout).toBe(ICD.api_version);
  });

  test.for([
    ['checks layers, then extensions', 'layers_before_extensions', /VK_LAYER_absent/],
    ['keeps instances apart', 'independent_instances', /0x1234/],
    ['balances allocation callbacks, and survives a refusal', 'allocation_callbacks', /refused/],
    ['calls chained messengers only in creation and destruction', 'chained_messengers', /absent/],
    ["puts objects' names and labels in messages", 'names_and_labels', /0x1234/],
  ] as const)('%s', async ([, name, message]) => {
    expect((await runCase(name)).stderr).toMatch(message);
  });
});

describe('through the loader', () => {
  const deviceNames = async (env: Record<string, string>) =>
    (await runCase('prints_device_names', { env: { VK_ICD_FILENAMES: undefined, ...env } })).stdout;

  test.for(['VK_ICD_FILENAMES', 'VK_DRIVER_FILES'])('%s selects the driver', async (variable) => {
    expect(await deviceNames({ [variable]: manifest })).toMatch(/^Scoria .*\n$/);
  });

  test('VK_ADD_DRIVER_FILES puts it beside lavapipe', async () => {
    const names = await deviceNames({ VK_ADD_DRIVER_FILES: manifest });
    expect(names).toContain('Scoria');
    expect(names).toContain('llvmpipe');
  });

  test('VK_LUNARG_direct_driver_loading needs no manifest', async ({ skip }) => {
    const env = { VK_ICD_FILENAMES: undefined };
    const { stdout } = await runQuietCase('direct_driver_loading', { env });
    skip(stdout === 'the loader lacks it', "Debian 12's loader is too old for it");
  });
});
