// A compositor keeps a buffer for as long as it likes, so each picture is copied into a spare one.
import { mapPages, unmapPages } from '../abi/allocation.ts';
import { VulkanError } from '../abi/error.ts';
import { VkCompositeAlphaKHR, VkFormat, VkResult } from '../abi/generated/vulkan.ts';
import { lazyLibrary } from '../abi/library.ts';
import { native } from '../abi/native.ts';
import { waitUntil } from '../abi/wait.ts';
import { closeFile, mapSharedFile } from './shared-file.ts';
import { NEW_OBJECT, WaylandConnection } from './wayland-connection.ts';
import type { Canvas, Picture, Window } from './window.ts';

const loadLibc = lazyLibrary(null, { memcpy: 'void' });

const SHM_CREATE_POOL = 0;
const SHM_FORMAT_XRGB8888 = 1;
const POOL_CREATE_BUFFER = 0;
const POOL_DESTROY = 1;
const BUFFER_DESTROY = 0;
const SURFACE_ATTACH = 1;
const SURFACE_DAMAGE = 2;
const SURFACE_FRAME = 3;
const SURFACE_COMMIT = 6;
const WHOLE_SURFACE = [0, 0, 2 ** 31 - 1, 2 ** 31 - 1];

const MAX_BUFFERS = 4;
/** A hidden surface gets no frame callbacks, and must not stop the program. */
const FRAME_WAIT_NS = 100e6;
const FRAME_POLL_NS = 2e6;

interface SharedBuffer {
  readonly proxy: number;
  readonly address: number;
  readonly bytes: number;
  busy: boolean;
}

class WaylandCanvas implements Canvas {
  readonly address: number;
  private readonly connection: WaylandConnection;
  private readonly surface: number;
  private readonly buffers: SharedBuffer[] = [];
  private readonly shm: number;
  /** The frame callback that has not come yet, or 0. */
  private frame = 0;

  constructor(
    display: number,
    surface: number,
    private readonly bytes: number,
  ) {
    this.connection = new WaylandConnection(display);
    try {
      this.surface = this.connection.wrap(surface);
      // Programs count on this round trip to bring them their window's first configure event.
      this.shm = this.connection.bindGlobal('wl_shm');
      this.address = mapPages(bytes);
    } catch (error) {
      this.connection.close();
      throw error;
    }
  }

  show(picture: Picture, paced: boolean): void {
    const { connection, surface } = this;
    const buffer = this.spareBuffer(picture);
    loadLibc()?.memcpy(buffer.address, picture.address, buffer.bytes);
    if (paced) this.pace();
    buffer.busy = true;
    connection.send(surface, SURFACE_ATTACH, buffer.proxy, 0, 0);
    connection.send(surface, SURFACE_DAMAGE, ...WHOLE_SURFACE);
    connection.send(surface, SURFACE_COMMIT);
    connection.roundTrip();
  }

  close(): void {
    for (const { proxy, address, bytes } of this.buffers) {
      this.connection.send(proxy, BUFFER_DESTROY);
      unmapPages(address, bytes);
    }
    this.connection.close();
    unmapPages(this.address, this.bytes);
  }

  /** Waits for the last frame's callback, and asks for the next one's. */
  private pace(): void {
    const { connection } = this;
    for (const end = native.now() + FRAME_WAIT_NS; this.frame && native.now() < end;) {
      waitUntil(() => false, FRAME_POLL_NS);
      connection.roundTrip();
    }
    if (this.frame) return;
    this.frame = connection.create(this.surface, SURFACE_FRAME, 'wl_callback', NEW_OBJECT);
    connection.listen(this.frame, (callback) => {
      connection.forget(callback);
      this.frame = 0;
    });
  }

  private spareBuffer(picture: Picture): SharedBuffer {
    for (;;) {
      const spare = this.buffers.find(({ busy }) => !busy);
      if (spare) return spare;
      if (this.buffers.length < MAX_BUFFERS) this.addBuffer(picture);
      else this.connection.awaitEvents();
    }
  }

  private addBuffer({ width, height, rowPitch }: Picture): void {
    const { connection } = this;
    const bytes = rowPitch * height;
    const memory = mapSharedFile(bytes);
    if (!memory) {
      throw new VulkanError(VkResult.ERROR_OUT_OF_HOST_MEMORY, 'cannot make a Wayland buffer');
    }
    const pool = connection.create(
      this.shm,
      SHM_CREATE_POOL,
      'wl_shm_pool',
      NEW_OBJECT,
      memory.file,
      bytes,
    );
    closeFile(memory.file);
    const shape = [0, width, height, rowPitch, SHM_FORMAT_XRGB8888];
    const proxy = connection.create(pool, POOL_CREATE_BUFFER, 'wl_buffer', NEW_OBJECT, ...shape);
    connection.send(pool, POOL_DESTROY);
    connection.forget(pool);
    const buffer = { proxy, address: memory.address, bytes, busy: false };
    connection.listen(proxy, () => {
      buffer.busy = false;
    });
    this.buffers.push(buffer);
  }
}

export function waylandWindow(display: number, surface: number): Window {
  return {
    formats: [VkFormat.B8G8R8A8_SRGB, VkFormat.B8G8R8A8_UNORM],
    // A commit applies the application's own changes to the surface too.
    showsDuringPresent: true,
    isPresentable: () => true,
    compositeAlpha: () => VkCompositeAlphaKHR.OPAQUE_KHR,
    size: () => undefined,
    openCanvas: (bytes) => new WaylandCanvas(display, surface, bytes),
  };
}
