// Every table of command handlers. A command that is in none of them has no entry point.
import type { Commands, RecordedCommands } from '../abi/generated/commands.ts';
import { debugCommands, recordedDebugCommands } from './instance/debug.ts';
import { instanceCommands } from './instance/instance.ts';
import { presentCommands } from './wsi/present.ts';
import { surfaceCommands } from './wsi/surface.ts';
import { swapchainCommands } from './wsi/swapchain.ts';

export const commands: Commands = {
  ...instanceCommands,
  ...debugCommands,
  ...surfaceCommands,
  ...swapchainCommands,
  ...presentCommands,
};

/** Handlers of vkCmd commands, which run when the command buffer's stream is replayed. */
export const recordedCommands: RecordedCommands<never> = {
  ...recordedDebugCommands,
};
