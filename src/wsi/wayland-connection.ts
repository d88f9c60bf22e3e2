// The application's connection to a Wayland compositor, used through an event queue of the driver's.
import { allocate, withTemporaries } from '../abi/allocation.ts';
import { type WorkerCallback, registerCallback, unregisterCallback } from '../abi/callbacks.ts';
import { VulkanError } from '../abi/error.ts';
import { VkResult } from '../abi/generated/vulkan.ts';
import { lazyLibrary } from '../abi/library.ts';
import { readString, writeU64 } from '../abi/memory.ts';
import { native } from '../abi/native.ts';
import { copyText } from '../abi/struct.ts';
import { required } from './window.ts';

const LIBRARY = 'libwayland-client.so.0';
const loadWayland = lazyLibrary(LIBRARY, {
  wl_display_create_queue: 'pointer',
  wl_display_dispatch_queue: 'int',
  wl_display_flush: 'int',
  wl_display_roundtrip_queue: 'int',
  wl_event_queue_destroy: 'void',
  wl_proxy_add_listener: 'int',
  wl_proxy_create_wrapper: 'pointer',
  wl_proxy_destroy: 'void',
  wl_proxy_marshal_flags: 'pointer',
  wl_proxy_set_queue: 'void',
  wl_proxy_wrapper_destroy: 'void',
});

const DISPLAY_GET_REGISTRY = 1;
const REGISTRY_BIND = 0;
/** Stands in an argument list for the object that the request makes. */
export const NEW_OBJECT = 0;

const interfaces = new Map<string, number>();
let listener = 0;

function interfaceOf(name: string): number {
  const address = interfaces.get(name) ?? native.dlsym(native.dlopen(LIBRARY), `${name}_interface`);
  interfaces.set(name, address);
  return address;
}

/** Passes an object's first event to a callback. Only a registry has a second, which is ignored. */
function sharedListener(): number {
  if (listener === 0) {
    const doNothing = native.dlsym(0, 'getpid');
    listener = allocate(16);
    writeU64(listener, native.callbackFunction);
    writeU64(listener + 8, doNothing);
  }
  return listener;
}

export class WaylandConnection {
  private readonly wayland = required(loadWayland(), 'libwayland-client0');
  private readonly queue: number;
  private readonly wrappers: number[] = [];
  /** The objects made here, each with its callback or 0. */
  private readonly proxies = new Map<number, number>();

  constructor(private readonly display: number) {
    this.queue = this.wayland.wl_display_create_queue(display);
  }

  /** A stand-in for one of the application's objects, whose children report to this queue. */
  wrap(proxy: number): number {
    const wrapper = this.wayland.wl_proxy_create_wrapper(proxy);
    this.wayland.wl_proxy_set_queue(wrapper, this.queue);
    this.wrappers.push(wrapper);
    return wrapper;
  }

  send(proxy: number, opcode: number, ...values: number[]): void {
    this.wayland.wl_proxy_marshal_flags(proxy, opcode, 0, 0, 0, ...values);
  }

  /** Sends a request that makes an object of the named interface. */
  create(proxy: number, opcode: number, name: string, ...values: number[]): number {
    const made = this.wayland.wl_proxy_marshal_flags(
      proxy,
      opcode,
      interfaceOf(name),
      1,
      0,
      ...values,
    );
    if (made === 0) this.lost();
    this.proxies.set(made, 0);
    return made;
  }

  /** `callback` gets the object and the event's first two arguments. */
  listen(proxy: number, callback: WorkerCallback): void {
    const id = registerCallback(callback);
    this.proxies.set(proxy, id);
    this.wayland.wl_proxy_add_listener(proxy, sharedListener(), id);
  }

  forget(proxy: number): void {
    unregisterCallback(this.proxies.get(proxy) ?? 0);
    if (this.proxies.delete(proxy)) this.wayland.wl_proxy_destroy(proxy);
  }

  bindGlobal(name: string): number {
    const registry = this.create(
      this.wrap(this.display),
      DISPLAY_GET_REGISTRY,
      'wl_registry',
      NEW_OBJECT,
    );
    let number = 0;
    this.listen(registry, (_registry, offered, text) => {
      if (readString(text) === name) number = offered >>> 0;
    });
    this.roundTrip();
    if (number === 0) this.lost();
    return withTemporaries((scratch) =>
      this.create(registry, REGISTRY_BIND, name, number, copyText(scratch, name), 1, NEW_OBJECT),
    );
  }

  /** Sends what is pending, and handles the events up to the compositor's answer. */
  roundTrip(): void {
    if (this.wayland.wl_display_roundtrip_queue(this.display, this.queue) < 0) this.lost();
  }

  awaitEvents(): void {
    if (this.wayland.wl_display_dispatch_queue(this.display, this.queue) < 0) this.lost();
  }

  close(): void {
    for (const proxy of [...this.proxies.keys()]) this.forget(proxy);
    for (const wrapper of this.wrappers) this.wayland.wl_proxy_wrapper_destroy(wrapper);
    this.wayland.wl_event_queue_destroy(this.queue);
    this.wayland.wl_display_flush(this.display);
  }

  private lost(): never {
    throw new VulkanError(VkResult.ERROR_SURFACE_LOST_KHR, 'the Wayland compositor is gone');
  }
}
