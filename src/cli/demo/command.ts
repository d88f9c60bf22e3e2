// `scoria demo`.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Ending, runChild } from '../child.ts';
import { builtEnvironment } from '../environment.ts';
import { SCRIPT_VARIABLES, manifestPath, scriptArguments } from '../installation.ts';
import type { CommandLine, OptionTable } from '../options.ts';

export interface DemoRequest {
  width: number;
  height: number;
  output: string;
  manifest: string;
}

const SIDES = { least: 16, most: 8192 };
const DEFAULTS = { output: 'demo.png', size: '1600x900', driver: manifestPath };

export const DEMO_OPTIONS: OptionTable = {
  output: { argument: 'file', summary: `by default, ${DEFAULTS.output}` },
  size: { argument: 'WxH', summary: `by default, ${DEFAULTS.size}` },
  driver: { argument: 'manifest', summary: 'renders with another Vulkan driver' },
};

function parseSize(text: string): { width: number; height: number } {
  const [width, height] = /^(\d+)x(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (![width, height].every((side) => side >= SIDES.least && side <= SIDES.most)) {
    const range = `from ${SIDES.least} to ${SIDES.most}`;
    throw new Error(`--size takes two sides ${range}, as in 1600x900, not "${text}"`);
  }
  return { width, height };
}

export function demo({ values }: CommandLine): Promise<Ending> {
  const { output, size, driver } = { ...DEFAULTS, ...values };
  if (!existsSync(driver)) throw new Error(`there is no manifest at ${driver}`);
  const request: DemoRequest = {
    ...parseSize(size),
    output: resolve(output),
    manifest: resolve(driver),
  };
  const args = [...scriptArguments('src/cli/demo/main.ts'), JSON.stringify(request)];
  return runChild([process.execPath, ...args], { ...builtEnvironment(), ...SCRIPT_VARIABLES });
}
