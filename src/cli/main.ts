import { demo, DEMO_USAGE } from './demo/command.ts';

const commands: Record<string, (args: string[]) => void> = { demo };

const USAGE = `Usage: scoria <command> [options]

${DEMO_USAGE}`;

function main([name, ...args]: string[]): void {
  if ([name, ...args].includes('--help')) return console.log(USAGE);
  if (!Object.hasOwn(commands, name)) {
    throw new Error(`${name ? `there is no command "${name}"` : 'name a command'}\n\n${USAGE}`);
  }
  commands[name](args);
}

try {
  main(process.argv.slice(2));
} catch (error) {
  console.error(`scoria: ${(error as Error).message}`);
  process.exitCode = 1;
}
