// The options of `run` and `env`, most of which follow from the driver's table of settings.
import { parseArgs } from 'node:util';
import { type Setting, settingTable } from '../abi/settings.ts';

export interface OptionInfo {
  argument?: string;
  summary: string;
}
export type OptionTable = Record<string, OptionInfo>;
export type OptionValues = Record<string, string | number | boolean | undefined>;

export const SETTINGS = Object.entries<Setting<unknown>>(settingTable);

export const ENVIRONMENT_OPTIONS: OptionTable = {
  ...Object.fromEntries(SETTINGS.flatMap(([name, { option }]) => (option ? [[name, option]] : []))),
  gl: { summary: "routes OpenGL through Mesa's Zink" },
};

/** The key `captureExit` is the option `--capture-exit`. */
export function optionName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function describeOptions(table: OptionTable): string {
  const lines = Object.entries(table).map(([key, { argument, summary }]) => {
    const usage = `--${optionName(key)}${argument ? ` <${argument}>` : ''}`;
    return `  ${usage.padEnd(22)}${summary}`;
  });
  return lines.join('\n');
}

export interface CommandLine {
  values: OptionValues;
  /** All from the first word that is no option, or from after `--`. */
  rest: string[];
}

export function parseOptions(args: string[], table: OptionTable): CommandLine {
  const options = Object.fromEntries(
    Object.entries(table).map(
      ([key, { argument }]) =>
        [optionName(key), { type: argument ? 'string' : 'boolean' }] as const,
    ),
  );
  const values: OptionValues = {};
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') return { values, rest: args.slice(token.index) };
    if (token.kind === 'option-terminator') return { values, rest: args.slice(token.index + 1) };

    const { name, rawName, value, inlineValue } = token;
    const key = Object.keys(table).find((candidate) => optionName(candidate) === name);
    if (!key) {
      throw new Error(`there is no option ${rawName}. \`scoria --help\` lists the options.`);
    }
    const { argument } = table[key];
    const isMissing = !value || (!inlineValue && value.startsWith('--'));
    if (argument && isMissing) throw new Error(`${rawName} needs a value: <${argument}>`);
    if (!argument && value !== undefined) throw new Error(`${rawName} takes no value`);
    values[key] = value ?? true;
  }
  return { values, rest: [] };
}
