/** Runs a script's main function, and prints a failure as a message instead of a stack. */
export async function runScript(main: () => void | Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 2;
  }
}

export function positiveNumber(option: string, text: string): number {
  const value = Number(text);
  if (!(value > 0 && value < Infinity)) {
    throw new Error(`--${option} takes a positive number, not "${text}"`);
  }
  return value;
}

export function wholeNumber(option: string, text: string, least = 1): number {
  if (!/^\d+$/.test(text) || Number(text) < least) {
    throw new Error(`--${option} takes a whole number from ${least} up, not "${text}"`);
  }
  return Number(text);
}
