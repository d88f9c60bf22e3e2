import { withTemporaries } from '../abi/allocation.ts';
import { lazyLibrary } from '../abi/library.ts';
import { copyText } from '../abi/struct.ts';

const loadLibc = lazyLibrary(null, {
  close: 'int',
  ftruncate: 'int',
  memfd_create: 'int',
  mmap: 'pointer',
});

const MFD_CLOEXEC = 1;
const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;

/** Memory that a display server can map too, once it is sent the file. */
export function mapSharedFile(bytes: number): { file: number; address: number } | undefined {
  const libc = loadLibc();
  if (!libc) return undefined;
  const file = withTemporaries((allocate) =>
    libc.memfd_create(copyText(allocate, 'scoria-swapchain'), MFD_CLOEXEC),
  );
  if (file < 0) return undefined;
  const sized = libc.ftruncate(file, bytes) === 0;
  const address = sized ? libc.mmap(0, bytes, PROT_READ_WRITE, MAP_SHARED, file, 0) : -1;
  if (address !== -1) return { file, address };
  closeFile(file);
  return undefined;
}

export function closeFile(file: number): void {
  loadLibc()?.close(file);
}
