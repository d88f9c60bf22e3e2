import { mapPages, unmapPages, withTemporaries } from '../abi/allocation.ts';
import { VulkanError } from '../abi/error.ts';
import { VkCompositeAlphaKHR, VkFormat, VkResult } from '../abi/generated/vulkan.ts';
import { readU16, readU32 } from '../abi/memory.ts';
import type { Canvas, Size, Window } from './window.ts';
import type { XcbConnection } from './xcb-connection.ts';
import { type Drawable, Z_PIXMAP, openSharedCanvas } from './xcb-shared-memory.ts';

const GC_GRAPHICS_EXPOSURES = 1 << 16;
const PUT_IMAGE_HEADER = 28;

/** Sends the pixels down the connection, in bands that each fit in a request. */
function openStreamedCanvas(drawable: Drawable, bytes: number): Canvas {
  const { connection, window, depth, context } = drawable;
  const { xcb } = connection;
  const room = xcb.xcb_get_maximum_request_length(connection.address) * 4 - PUT_IMAGE_HEADER;
  const memory = mapPages(bytes);
  return {
    address: memory,
    show({ address, height, rowPitch }) {
      const bandHeight = Math.max(1, Math.floor(room / rowPitch));
      const target = [connection.address, Z_PIXMAP, window, context];
      for (let y = 0; y < height; y += bandHeight) {
        const rows = Math.min(bandHeight, height - y);
        // The padding of each row falls outside the window.
        const place = [rowPitch / 4, rows, 0, y, 0, depth];
        const pixels = [rows * rowPitch, address + y * rowPitch];
        connection.ignore(xcb.xcb_put_image_checked(...target, ...place, ...pixels));
      }
      xcb.xcb_flush(connection.address);
    },
    close: () => unmapPages(memory, bytes),
  };
}

export class XcbWindow implements Window {
  readonly formats = [VkFormat.B8G8R8A8_SRGB, VkFormat.B8G8R8A8_UNORM];

  constructor(
    private readonly connection: XcbConnection,
    private readonly id: number,
  ) {}

  isPresentable(): boolean {
    return this.depth() !== 0;
  }

  compositeAlpha(): number {
    const { OPAQUE_KHR, PRE_MULTIPLIED_KHR, INHERIT_KHR } = VkCompositeAlphaKHR;
    return INHERIT_KHR | (this.depth() === 32 ? PRE_MULTIPLIED_KHR : OPAQUE_KHR);
  }

  size(): Size {
    const { xcb, address } = this.connection;
    const cookie = xcb.xcb_get_geometry(address, this.id);
    const read = (at: number): Size => ({ width: readU16(at + 16), height: readU16(at + 18) });
    return this.connection.reply(xcb.xcb_get_geometry_reply, cookie, read) ?? this.lost();
  }

  openCanvas(bytes: number): Canvas {
    const { connection } = this;
    const { xcb, address } = connection;
    const depth = this.depth();
    const context = xcb.xcb_generate_id(address);
    const drawable = { connection, window: this.id, depth, context };
    const canvas = openSharedCanvas(drawable, bytes) ?? openStreamedCanvas(drawable, bytes);
    withTemporaries((allocate) => {
      const off = allocate(4);
      const cookie = xcb.xcb_create_gc_checked(
        address,
        context,
        this.id,
        GC_GRAPHICS_EXPOSURES,
        off,
      );
      connection.ignore(cookie);
    });
    return {
      ...canvas,
      close() {
        canvas.close();
        connection.ignore(xcb.xcb_free_gc_checked(address, context));
        xcb.xcb_flush(address);
      },
    };
  }

  private depth(): number {
    const { connection } = this;
    const cookie = connection.xcb.xcb_get_window_attributes(connection.address, this.id);
    const receive = connection.xcb.xcb_get_window_attributes_reply;
    const visual = connection.reply(receive, cookie, (at) => readU32(at + 8));
    return connection.presentableDepth(visual ?? this.lost());
  }

  private lost(): never {
    const message = `the X window 0x${this.id.toString(16)} is gone`;
    throw new VulkanError(VkResult.ERROR_SURFACE_LOST_KHR, message);
  }
}
