// Memory that the X server reads in place, through MIT-SHM.
import { unmapPages, withTemporaries } from '../abi/allocation.ts';
import { lazyLibrary } from '../abi/library.ts';
import { readU16, readU8, writeU32 } from '../abi/memory.ts';
import { copyText } from '../abi/struct.ts';
import { mapSharedFile } from './shared-file.ts';
import type { Canvas, Picture } from './window.ts';
import type { XcbConnection } from './xcb-connection.ts';

const loadShm = lazyLibrary('libxcb-shm.so.0', {
  xcb_shm_attach_fd_checked: 'uint',
  xcb_shm_detach_checked: 'uint',
  xcb_shm_put_image_checked: 'uint',
});
const loadLibc = lazyLibrary(null, { getsockname: 'int' });

const AF_UNIX = 1;
export const Z_PIXMAP = 2;

/** Where pictures are drawn. */
export interface Drawable {
  readonly connection: XcbConnection;
  readonly window: number;
  readonly depth: number;
  readonly context: number;
}

/** Passing a descriptor over TCP, or using an absent extension, would break the connection. */
function canShare(connection: XcbConnection): boolean {
  const { xcb, address } = connection;
  return withTemporaries((allocate) => {
    const [socketAddress, length] = [allocate(2), allocate(4)];
    writeU32(length, 2);
    loadLibc()?.getsockname(xcb.xcb_get_file_descriptor(address), socketAddress, length);
    if (readU16(socketAddress) !== AF_UNIX) return false;
    const name = 'MIT-SHM';
    const cookie = xcb.xcb_query_extension(address, name.length, copyText(allocate, name));
    return connection.reply(xcb.xcb_query_extension_reply, cookie, (at) => readU8(at + 8)) === 1;
  });
}

/** Undefined where the server cannot share memory with this process. */
export function openSharedCanvas(drawable: Drawable, bytes: number): Canvas | undefined {
  const { connection, window, depth, context } = drawable;
  const shm = canShare(connection) ? loadShm() : undefined;
  const memory = shm && mapSharedFile(bytes);
  if (!shm || !memory) return undefined;
  const segment = connection.xcb.xcb_generate_id(connection.address);
  // xcb closes the file once it has sent it.
  const attach = shm.xcb_shm_attach_fd_checked(connection.address, segment, memory.file, 1);
  if (!connection.succeeds(attach)) {
    unmapPages(memory.address, bytes);
    return undefined;
  }
  return {
    address: memory.address,
    show({ address, width, height, rowPitch }: Picture) {
      const source = [rowPitch / 4, height, 0, 0, width, height];
      const pixels = [depth, Z_PIXMAP, 0, segment, address - memory.address];
      const target = [connection.address, window, context];
      connection.succeeds(shm.xcb_shm_put_image_checked(...target, ...source, 0, 0, ...pixels));
    },
    close() {
      connection.ignore(shm.xcb_shm_detach_checked(connection.address, segment));
      unmapPages(memory.address, bytes);
    },
  };
}
