// The root of the bundle. The embedded runtime calls `enter` for all that reaches TypeScript.
import { runCallback } from './abi/callbacks.ts';
import { useRecordedCommands } from './abi/command-stream.ts';
import { type Handler, commandInfo, decoders } from './abi/generated/commands.ts';
import { printLine } from './abi/log.ts';
import { Cursor, readU64 } from './abi/memory.ts';
import { ignoredSettings, settings } from './abi/settings.ts';
import { commands, recordedCommands } from './api/commands.ts';
import { reportFailure } from './api/failure.ts';
import { procAddressCommands } from './api/instance/proc-address.ts';
import { findObject } from './api/object.ts';

const WORKER_CALLBACK_ID = -1;

const table = { ...commands, ...procAddressCommands({ ...commands, ...recordedCommands }) };
const handlers = commandInfo.map(([name]) => (table as Record<string, Handler>)[name]);
const cursor = new Cursor();
const printCalls = settings.debug.has('calls');
useRecordedCommands(recordedCommands);
ignoredSettings.forEach(printLine);

function enterCommand(id: number, slots: number): number {
  try {
    if (printCalls) printLine(commandInfo[id][0]);
    return Number(decoders[id](handlers[id], cursor.moveTo(slots)) ?? 0);
  } catch (error) {
    const [name, , kind] = commandInfo[id];
    const result = reportFailure(findObject(readU64(slots)), name, error);
    return kind === 'result' ? result : 0;
  }
}

function enterCallback(slots: number): number {
  try {
    runCallback(slots);
    return 0;
  } catch (error) {
    return reportFailure(undefined, 'a queue', error);
  }
}

/** Runs a command, or a worker's callback, whose arguments are in 8-byte slots. Never throws. */
export function enter(id: number, slots: number): number {
  return id === WORKER_CALLBACK_ID ? enterCallback(slots) : enterCommand(id, slots);
}
