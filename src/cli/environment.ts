// The variables that put a program on Scoria.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Setting } from '../abi/settings.ts';
import { ensureBuilt, libraryFolder, manifestPath } from './installation.ts';
import { ENVIRONMENT_OPTIONS, type OptionValues, SETTINGS, optionName } from './options.ts';

export type Variables = Record<string, string>;

/** What clients need before they accept a CPU device. */
const CLIENT_VARIABLES = {
  // wgpu hides a driver that has no conformance version.
  WGPU_ALLOW_UNDERLYING_NONCOMPLIANT_ADAPTER: '1',
  // llama.cpp takes only GPUs unless a device is named.
  GGML_VK_VISIBLE_DEVICES: '0',
  // Mesa's device-selection layer has nothing to choose from, and would connect to the display.
  NODEVICE_SELECT: '1',
};

const ZINK_VARIABLES = {
  MESA_LOADER_DRIVER_OVERRIDE: 'zink',
  // Zink takes a CPU device only with this.
  LIBGL_ALWAYS_SOFTWARE: '1',
  __GLX_VENDOR_LIBRARY_NAME: 'mesa',
};

function loaderVariables(): Variables {
  if (manifestPath.includes(':')) {
    throw new Error(`the Vulkan loader cannot take a path with a colon. Move ${manifestPath}.`);
  }
  const drivers = { VK_DRIVER_FILES: manifestPath, VK_ICD_FILENAMES: manifestPath };
  // The build unpacks a loader there on a system that has none.
  if (!existsSync(join(libraryFolder, 'libvulkan.so.1'))) return drivers;
  const folders = new Set([...(process.env.LD_LIBRARY_PATH ?? '').split(':'), libraryFolder]);
  return { ...drivers, LD_LIBRARY_PATH: [...folders].filter(Boolean).join(':') };
}

/** Gives the variable's text. A path becomes absolute, since the program may change folder. */
function checked(source: string, { parse, expected }: Setting<unknown>, text: string): string {
  const value = parse(text);
  if (value === undefined) throw new Error(`${source} takes ${expected}, not "${text}"`);
  return typeof value === 'string' ? value : text;
}

/** Throws on a wrong option, and on a wrong inherited variable that no option replaces. */
export function settingVariables(options: OptionValues = {}): Variables {
  const variables: Variables = {};
  for (const [name, setting] of SETTINGS) {
    const { variable } = setting;
    const given = options[name];
    const inherited = process.env[variable];
    if (given === undefined) {
      if (inherited) checked(variable, setting, inherited);
    } else if (given === false || given === '') {
      variables[variable] = '';
    } else {
      variables[variable] = checked(
        `--${optionName(name)}`,
        setting,
        given === true ? '1' : String(given),
      );
    }
  }
  return variables;
}

export function environment(options: OptionValues = {}): Variables {
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(ENVIRONMENT_OPTIONS, name));
  if (unknown) throw new Error(`there is no option "${unknown}"`);
  const endsAfterFrames = options.frames && !process.env.SCORIA_CAPTURE_EXIT;
  return {
    ...loaderVariables(),
    ...CLIENT_VARIABLES,
    ...(options.gl ? ZINK_VARIABLES : {}),
    ...settingVariables(endsAfterFrames ? { captureExit: true, ...options } : options),
  };
}

/** Builds a missing driver only once the options have proved right. */
export function builtEnvironment(options: OptionValues = {}): Variables {
  environment(options);
  ensureBuilt();
  // The build may have brought a loader.
  return environment(options);
}

export function shellExports(variables: Variables): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
  const lines = Object.entries(variables).map(([name, text]) => `export ${name}=${quoted(text)}`);
  return lines.join('\n');
}
