// The driver's private copy of the distribution's libnode, and of the Vulkan loader if need be.
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unpack, unpackWithLibraries } from './debian.ts';
import { bindToOwnSymbols } from './prelink.ts';
import { BuildError, attempt, buildFolder, libraryFolder } from './shell.ts';

const LIBRARIES = 'usr/lib/x86_64-linux-gnu';
const PRIVATE_NAME = 'scoria-node.so';
/** Raise it with any change to `adaptToEmbedding`, so that old copies are made again. */
const ADAPTATION = 2;

/** Overwrites each whole C string that matches, and keeps every offset in the file. */
function replaceStrings(library: Buffer, pattern: RegExp, replacement: string): number {
  const whole = new RegExp(`(?<=\0)${pattern.source}(?=\0)`, 'g');
  const matches = [...library.toString('latin1').matchAll(whole)];
  for (const { 0: text, index } of matches) {
    if (replacement.length > text.length) throw new BuildError(`Cannot replace ${text} in libnode`);
    library.write(replacement.padEnd(text.length, '\0'), index, 'latin1');
  }
  return matches.length;
}

/** Debian's libnode aborts without some scripts of other packages, which the driver never uses. */
export function dropExternalScripts(library: Buffer): void {
  replaceStrings(library, /\/usr\/share\/nodejs\/[\w./-]+/, '/dev/null');
}

function adaptToEmbedding(library: Buffer): void {
  // Under its own name it would be mistaken for the libnode that a Node host has started.
  if (replaceStrings(library, /libnode\.so\.\d+/, PRIVATE_NAME) === 0) {
    throw new BuildError('This libnode has an unknown layout: its name was not found in it.');
  }
  dropExternalScripts(library);
  // It registers no destructors, since the host may call Vulkan from its own exit handlers.
  replaceStrings(library, /__cxa_atexit/, 'getpid');
  // No option stops it from obeying this variable.
  replaceStrings(library, /NODE_DEBUG_NATIVE/, '=');
  bindToOwnSymbols(library);
}

/** Copies each library under the name by which others ask for it. */
function copyLibraries(unpacked: string): void {
  mkdirSync(libraryFolder, { recursive: true });
  for (const name of readdirSync(join(unpacked, LIBRARIES))) {
    if (/^lib(?!node).*\.so\.\d+$/.test(name)) {
      copyFileSync(join(unpacked, LIBRARIES, name), join(libraryFolder, name));
    }
  }
}

/** Unpacks libnode, its headers and the libraries that it lacks. Gives its soname and bytes. */
export function unpackLibnode(folder: string): { name: string; library: Buffer } {
  const runtime = unpack('libnode-dev', folder).find((needed) => /^libnode\d+/.test(needed));
  if (!runtime) throw new BuildError('The package libnode-dev names no libnode to go with it.');
  unpackWithLibraries(runtime, folder);
  const name = runtime.replace(/(\d+).*/, '.so.$1');
  return { name, library: readFileSync(join(folder, LIBRARIES, name)) };
}

export function ensureLibnode(): void {
  const unpacked = join(buildFolder, 'libnode');
  const target = join(libraryFolder, PRIVATE_NAME);
  const stamp = join(unpacked, `adaptation-${ADAPTATION}`);
  if (existsSync(target) && existsSync(stamp)) return;
  mkdirSync(unpacked, { recursive: true });
  const { library } = unpackLibnode(unpacked);
  unpack('libuv1-dev', unpacked);
  copyLibraries(unpacked);
  adaptToEmbedding(library);
  writeFileSync(`${target}.partial`, library);
  renameSync(`${target}.partial`, target);
  rmSync(join(unpacked, 'usr/lib'), { recursive: true });
  writeFileSync(stamp, '');
}

/** Where the system has no Vulkan loader, puts one among the private libraries. */
export function ensureLoader(): void {
  const name = 'libvulkan.so.1';
  if (existsSync(join(libraryFolder, name))) return;
  if (attempt(['/sbin/ldconfig', '-p'])?.includes(name)) return;
  const unpacked = join(buildFolder, 'loader');
  unpackWithLibraries('libvulkan1', unpacked);
  copyLibraries(unpacked);
  rmSync(unpacked, { recursive: true });
}
