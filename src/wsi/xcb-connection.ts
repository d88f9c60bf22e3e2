// The application's connection to an X server. Offsets are those of the X11 protocol's replies.
import { withTemporaries } from '../abi/allocation.ts';
import { type CFunction, lazyLibrary } from '../abi/library.ts';
import { readU16, readU32, readU64, readU8 } from '../abi/memory.ts';
import { required } from './window.ts';

const loadXcb = lazyLibrary('libxcb.so.1', {
  xcb_connection_has_error: 'int',
  xcb_create_gc_checked: 'uint',
  xcb_discard_reply: 'void',
  xcb_flush: 'int',
  xcb_free_gc_checked: 'uint',
  xcb_generate_id: 'uint',
  xcb_get_file_descriptor: 'int',
  xcb_get_geometry: 'uint',
  xcb_get_geometry_reply: 'pointer',
  xcb_get_maximum_request_length: 'uint',
  xcb_get_setup: 'pointer',
  xcb_get_window_attributes: 'uint',
  xcb_get_window_attributes_reply: 'pointer',
  xcb_put_image_checked: 'uint',
  xcb_query_extension: 'uint',
  xcb_query_extension_reply: 'pointer',
  xcb_request_check: 'pointer',
});
const loadXlibBridge = lazyLibrary('libX11-xcb.so.1', { XGetXCBConnection: 'pointer' });
// Replies come from the host's malloc, which need not be the one that the runtime is bound to.
const loadHostFree = lazyLibrary(null, { free: 'void' });

const TRUE_COLOR = 4;
const DIRECT_COLOR = 5;
const RED_MASK = 0xff0000;

export class XcbConnection {
  readonly xcb = required(loadXcb(), 'libxcb1');

  constructor(readonly address: number) {}

  static ofDisplay(display: number): XcbConnection {
    return new XcbConnection(required(loadXlibBridge(), 'libx11-xcb1').XGetXCBConnection(display));
  }

  /** Waits for the reply to a request and reads it. Undefined after an error. */
  reply<T>(receive: CFunction, cookie: number, read: (reply: number) => T): T | undefined {
    return withTemporaries((allocate) => {
      // Without a place for it, an error would land in the application's event queue.
      const pError = allocate(8);
      const reply = receive(this.address, cookie, pError);
      const value = reply ? read(reply) : undefined;
      freeReply(reply || readU64(pError));
      return value;
    });
  }

  /** Waits for a checked request that has no reply. */
  succeeds(cookie: number): boolean {
    const error = this.xcb.xcb_request_check(this.address, cookie);
    freeReply(error);
    return error === 0 && !this.xcb.xcb_connection_has_error(this.address);
  }

  /** Drops the error, if any, of a checked request. */
  ignore(cookie: number): void {
    this.xcb.xcb_discard_reply(this.address, cookie);
  }

  /** The depth of a visual whose pixels are B8G8R8A8 in memory, and 0 for any other. */
  presentableDepth(visualId: number): number {
    const setup = this.xcb.xcb_get_setup(this.address);
    if (setup === 0) return 0;
    const vendorBytes = (readU16(setup + 24) + 3) & ~3;
    let at = setup + 40 + vendorBytes + 8 * readU8(setup + 29);
    for (let screens = readU8(setup + 28); screens > 0; screens--) {
      let depths = readU8(at + 39);
      for (at += 40; depths > 0; depths--) {
        const depth = readU8(at);
        let visuals = readU16(at + 2);
        for (at += 8; visuals > 0; visuals--, at += 24) {
          if (readU32(at) === visualId) return isBgra(at, depth) ? depth : 0;
        }
      }
    }
    return 0;
  }
}

function freeReply(reply: number): void {
  if (reply) loadHostFree()?.free(reply);
}

function isBgra(visual: number, depth: number): boolean {
  const isDirect = [TRUE_COLOR, DIRECT_COLOR].includes(readU8(visual + 4));
  return isDirect && (depth === 24 || depth === 32) && readU32(visual + 8) === RED_MASK;
}
