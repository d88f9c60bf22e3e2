// The life of Vulkan objects: handles, lookup, allocation callbacks and enumeration.
import { allocate, free } from '../abi/allocation.ts';
import { DISPATCHABLE_SIZE } from '../abi/command-stream.ts';
import { VulkanError } from '../abi/error.ts';
import {
  type VkAllocationCallbacks,
  VkResult,
  VkSystemAllocationScope,
} from '../abi/generated/vulkan.ts';
import { readU32, writeU32, writeU64 } from '../abi/memory.ts';
import { native } from '../abi/native.ts';
import type { Struct, StructClass } from '../abi/struct.ts';
import { checkHeapRoom } from './heap-room.ts';

const LOADER_MAGIC = 0x01cdc0de;
/** Far from the small numbers that a program is likely to pass by mistake. */
const FIRST_HANDLE = 0x5c00001;
const RECORD_SIZE = 8;

const objects = new Map<number, VulkanObject>();
// Handles are never used again, so a stale one cannot reach a newer object.
let nextHandle = FIRST_HANDLE;

export abstract class VulkanObject {
  debugName = '';
  /** The object's record in the application's allocator, if it gave one. */
  hostRecord: HostRecord | undefined = undefined;
  private ownHandle = 0;

  /** Made on first use, so an object that the application never sees is never registered. */
  get handle(): number {
    if (this.ownHandle === 0) {
      this.ownHandle = this.makeHandle();
      objects.set(this.ownHandle, this);
    }
    return this.ownHandle;
  }

  /** The handle, or 0 if none has been made. */
  get existingHandle(): number {
    return this.ownHandle;
  }

  /** Releases the object and retires its handle. */
  destroy(): void {
    this.release();
    if (objects.delete(this.ownHandle)) this.freeHandle(this.ownHandle);
    this.hostRecord?.free();
    this.hostRecord = undefined;
  }

  /** How messages name the object. */
  toString(): string {
    const name = this.debugName && ` ${JSON.stringify(this.debugName)}`;
    return `${className(this.constructor)} 0x${this.ownHandle.toString(16)}${name}`;
  }

  /** Override to free what the object owns. */
  protected release(): void {}

  protected makeHandle(): number {
    return nextHandle++;
  }

  protected freeHandle(_handle: number): void {}
}

/** An error on its way to the debug messengers. */
export interface Fault {
  result: VkResult;
  text: string;
  object: DispatchableObject;
}

/** An instance, physical device, device, queue or command buffer: its handle is a pointer. */
export abstract class DispatchableObject extends VulkanObject {
  /** The object through which this one's errors reach the instance's debug messengers. */
  parent: DispatchableObject | undefined = undefined;
  /** The names of the debug label regions that are open on a queue or a command buffer. */
  labels: string[] = [];

  report(fault: Fault): void {
    this.parent?.report(fault);
  }

  protected override makeHandle(): number {
    const handle = allocate(DISPATCHABLE_SIZE);
    writeU64(handle, LOADER_MAGIC);
    return handle;
  }

  protected override freeHandle(handle: number): void {
    native.resetStream(handle, true);
    free(handle);
  }
}

/**
 * Objects live in V8's heap, which the application's allocator cannot serve. It gets one
 * allocation for each object instead, so that it can count objects and refuse them.
 */
class HostRecord {
  private readonly userData: number;
  private readonly freeFunction: number;
  private readonly address: number;

  constructor(callbacks: VkAllocationCallbacks, scope: VkSystemAllocationScope) {
    this.userData = callbacks.pUserData;
    this.freeFunction = callbacks.pfnFree;
    this.address = Number(
      native.call(callbacks.pfnAllocation, this.userData, RECORD_SIZE, RECORD_SIZE, scope),
    );
    if (this.address === 0) {
      throw new VulkanError(VkResult.ERROR_OUT_OF_HOST_MEMORY, 'the allocation callback refused');
    }
  }

  free(): void {
    native.call(this.freeFunction, this.userData, this.address);
  }
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type ObjectClass<T extends VulkanObject> = abstract new (...values: any[]) => T;

/** The bundler adds an underscore or digits to a class's name where names clash. */
export const className = (Class: { name: string }): string => Class.name.replace(/^_|\d+$/g, '');

export function findObject(handle: number): VulkanObject | undefined {
  return objects.get(handle);
}

function badHandle(Class: { name: string }, handle: number): VulkanError {
  const found = objects.get(handle);
  let reason = 'it was never created';
  if (found) reason = `it is ${found}`;
  else if (handle === 0) reason = 'it is null';
  else if (handle >= FIRST_HANDLE && handle < nextHandle) reason = 'it was destroyed';
  const message = `0x${handle.toString(16)} is not a valid ${className(Class)}: ${reason}`;
  return new VulkanError(VkResult.ERROR_UNKNOWN, message);
}

export function lookup<T extends VulkanObject>(Class: ObjectClass<T>, handle: number): T {
  const object = objects.get(handle);
  if (object instanceof Class) return object;
  throw badHandle(Class, handle);
}

export function lookupOptional<T extends VulkanObject>(
  Class: ObjectClass<T>,
  handle: number,
): T | undefined {
  return handle === 0 ? undefined : lookup(Class, handle);
}

/** The body of a vkCreate command. On failure the handle is null and nothing is left behind. */
export function createObject<T extends VulkanObject>(
  pAllocator: VkAllocationCallbacks | null,
  pHandle: number,
  construct: () => T,
  scope = VkSystemAllocationScope.OBJECT,
): T {
  writeU64(pHandle, 0);
  checkHeapRoom(objects.size);
  const record = pAllocator ? new HostRecord(pAllocator, scope) : undefined;
  try {
    const object = construct();
    object.hostRecord = record;
    writeU64(pHandle, object.handle);
    return object;
  } catch (error) {
    record?.free();
    throw error;
  }
}

/** The body of a vkDestroy command, which accepts a null handle. */
export function destroyObject(Class: ObjectClass<VulkanObject>, handle: number): void {
  lookupOptional(Class, handle)?.destroy();
}

/** The two-call enumeration: gives the count alone, or as many items as fit. */
export function enumerate<Item>(
  items: readonly Item[],
  pCount: number,
  pItems: number,
  stride: number,
  write: (address: number, item: Item) => void,
): VkResult {
  const count = pItems === 0 ? items.length : Math.min(items.length, readU32(pCount));
  for (let i = 0; pItems !== 0 && i < count; i++) write(pItems + i * stride, items[i]);
  writeU32(pCount, count);
  return count < items.length ? VkResult.INCOMPLETE : VkResult.SUCCESS;
}

export function enumerateStructs<Item, View extends Struct>(
  items: readonly Item[],
  pCount: number,
  pItems: number,
  Class: StructClass<View>,
  fill: (view: View, item: Item) => void,
): VkResult {
  return enumerate(items, pCount, pItems, Class.size, (at, item) => fill(new Class(at), item));
}

export function enumerateHandles(
  items: readonly VulkanObject[],
  pCount: number,
  pHandles: number,
): VkResult {
  return enumerate(items, pCount, pHandles, 8, (at, item) => writeU64(at, item.handle));
}
