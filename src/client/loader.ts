// The system's Vulkan loader and the process's memory, through koffi.
import { fileURLToPath } from 'node:url';
import koffi, { type LibraryHandle } from 'koffi';
import { useMemory } from '../abi/memory.ts';

export type NativeFunction = (...values: (number | bigint | string)[]) => number;

useMemory((address, length) => new DataView(koffi.view(BigInt(address), length)));

const libc = koffi.load('libc.so.6');
const calloc = libc.func('uint64 calloc(size_t, size_t)');
export const free: (address: number) => void = libc.func('void free(uint64)');

export function allocate(bytes: number): number {
  const address = calloc(Math.max(bytes, 1), 1);
  if (address === 0) throw new RangeError(`Cannot allocate ${bytes} bytes`);
  return address;
}

/** The build unpacks a loader beside the driver on a system that has none. */
const LOADER_PATHS = [
  'libvulkan.so.1',
  fileURLToPath(new URL('../../build/driver/lib/libvulkan.so.1', import.meta.url)),
];

let loader: LibraryHandle | undefined;
const liveInstances: number[] = [];

function openLoader(): LibraryHandle {
  for (const path of LOADER_PATHS) {
    try {
      return (loader ??= koffi.load(path));
    } catch {
      continue;
    }
  }
  throw new Error('The Vulkan loader is missing. Run: apt-get install libvulkan1');
}

/** Lets extension commands be looked up through this instance, until the result is called. */
export function registerInstance(instance: number): () => void {
  liveInstances.push(instance);
  return () => void liveInstances.splice(liveInstances.indexOf(instance), 1);
}

/** The loader's entry points dispatch by their first argument, so one serves every driver. */
export function findCommand(name: string, result: string, parameters: string[]): NativeFunction {
  const library = openLoader();
  try {
    return library.func(name, result, parameters);
  } catch {
    const lookUp = library.func('void *vkGetInstanceProcAddr(uint64, const char *)');
    const address = liveInstances.map((instance) => lookUp(instance, name)).find(Boolean);
    if (!address) throw new Error(`No open driver offers ${name}`);
    const prototype = koffi.proto(result, parameters);
    return (...values) => koffi.call(address, prototype, ...values);
  }
}

/** Runs `create` while the loader sees only the driver of this manifest. */
export function withDriver<T>(manifest: string | undefined, create: () => T): T {
  if (manifest === undefined) return create();
  const settings = { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest, NODEVICE_SELECT: '1' };
  const before = { ...process.env };
  Object.assign(process.env, settings);
  try {
    return create();
  } finally {
    for (const name in settings) {
      if (name in before) process.env[name] = before[name];
      else delete process.env[name];
    }
  }
}
