// The `scoria` command. It runs before the first build, so it imports no generated code.
import { version } from '../../package.json';
import { type Ending, endAs } from './child.ts';
import { DEMO_OPTIONS, demo } from './demo/command.ts';
import { doctor } from './doctor/command.ts';
import { builtEnvironment, shellExports } from './environment.ts';
import { ensureBuilt, manifestPath } from './installation.ts';
import {
  type CommandLine,
  ENVIRONMENT_OPTIONS,
  type OptionTable,
  describeOptions,
  parseOptions,
} from './options.ts';
import { register, unregister } from './register.ts';
import { RUN_OPTIONS, run } from './run.ts';

interface Command {
  summary: string;
  options?: OptionTable;
  /** What follows the options. */
  operands?: string;
  perform(line: CommandLine): void | Ending | Promise<Ending>;
}

const COMMANDS: Record<string, Command> = {
  run: {
    summary: 'runs a program on Scoria alone',
    options: RUN_OPTIONS,
    operands: '<program> [args…]',
    perform: run,
  },
  env: {
    summary: 'prints exports for: eval "$(scoria env)"',
    options: ENVIRONMENT_OPTIONS,
    perform: ({ values }) => console.log(shellExports(builtEnvironment(values))),
  },
  manifest: {
    summary: "prints the path of the driver's manifest",
    perform() {
      ensureBuilt();
      console.log(manifestPath);
    },
  },
  register: { summary: 'adds Scoria to your Vulkan drivers', perform: register },
  unregister: { summary: 'removes it from them', perform: unregister },
  doctor: { summary: 'checks the set-up, and draws a triangle', perform: doctor },
  demo: { summary: 'renders a scene to a PNG', options: DEMO_OPTIONS, perform: demo },
};

function usage(): string {
  const commands = Object.entries(COMMANDS).map(([name, { options, operands, summary }]) => {
    const synopsis = [name, options && '[options]', operands].filter(Boolean).join(' ');
    return `  ${synopsis.padEnd(33)}${summary}`;
  });
  return `Scoria is a Vulkan driver for the CPU.

Usage: scoria <command> | --help | --version

${commands.join('\n')}

Options of run and env. SCORIA_THREADS and so on do the same as all but the last two.

${describeOptions(RUN_OPTIONS)}

Options of demo

${describeOptions(DEMO_OPTIONS)}`;
}

async function main([name, ...args]: string[]): Promise<void | Ending> {
  if (['--help', '-h', 'help'].includes(name)) return console.log(usage());
  if (['--version', '-v'].includes(name)) return console.log(version);
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new Error(`${name ? `there is no command "${name}"` : 'name a command'}\n\n${usage()}`);
  }
  const { options, operands, perform } = COMMANDS[name];
  const line = parseOptions(args, { ...options, help: { summary: 'prints the usage' } });
  if (line.values.help) return console.log(usage());
  if (!operands && line.rest.length > 0) {
    throw new Error(`${name} does not take the argument "${line.rest[0]}"`);
  }
  return perform(line);
}

main(process.argv.slice(2)).then(
  (ending) => endAs(ending ?? 0),
  (error: Error) => {
    console.error(`scoria: ${error.message}`);
    endAs(1);
  },
);
