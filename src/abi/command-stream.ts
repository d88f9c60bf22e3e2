// The commands that C has copied into a command buffer. The layout mirrors icd/stream.h.
import { VulkanError } from './error.ts';
import {
  type Handler,
  type RecordedCommands,
  commandInfo,
  decoders,
} from './generated/commands.ts';
import { VkResult } from './generated/vulkan.ts';
import { Cursor, readU32, readU64 } from './memory.ts';
import { native } from './native.ts';

/** The size of what a dispatchable handle points to: the loader's word, then a stream. */
export const DISPATCHABLE_SIZE = 64;
const RECORDS = 8;
const USED = 16;
const FAILED = 32;
const DEFERRED_ID = -1;

const cursor = new Cursor();
let handlers: (Handler | undefined)[] = [];

/** Sets the handlers of recorded commands, once, at start-up. */
export function useRecordedCommands<Recorder>(table: RecordedCommands<Recorder>): void {
  handlers = commandInfo.map(([name]) => (table as Record<string, Handler>)[name]);
}

export class CommandStream<Recorder> {
  private deferred: ((recorder: Recorder) => void)[] = [];

  /** `handle` is the command buffer's. */
  constructor(private readonly handle: number) {}

  /** Puts a function in the stream, for a vkCmd that TypeScript receives directly. */
  defer(command: (recorder: Recorder) => void): void {
    native.markStream(this.handle, this.deferred.push(command) - 1);
  }

  /** Runs each command's handler, in order. Views of their arguments last until `reset`. */
  replay(recorder: Recorder): void {
    if (readU32(this.handle + FAILED)) {
      throw new VulkanError(VkResult.ERROR_OUT_OF_HOST_MEMORY, 'no memory to record a command');
    }
    const start = readU64(this.handle + RECORDS);
    const used = readU64(this.handle + USED);
    for (let offset = 0; offset < used;) offset += this.replayCommand(recorder, start, offset);
  }

  /**
   * Gives the size of the command's record. This is apart from the loop, which V8 would optimize
   * while it runs, and then without knowing any of the module's constants.
   */
  private replayCommand(recorder: Recorder, start: number, offset: number): number {
    const id = cursor.moveTo(start + offset).readI32(0);
    const size = cursor.readI32(4);
    if (id === DEFERRED_ID) {
      this.deferred[cursor.readI32(8)](recorder);
      return size;
    }
    const handler = handlers[id];
    if (!handler) throw new Error(`${commandInfo[id][0]} is not implemented`);
    decoders[id](handler, cursor, recorder);
    return size;
  }

  /** Forgets the commands. `release` gives their memory back, as destroying the handle does. */
  reset(release = false): void {
    this.deferred = [];
    native.resetStream(this.handle, release);
  }
}
