// Where device memory comes from: private pages, the application's own pages, or a shared file.
import { closeSync, fstatSync, ftruncateSync } from 'node:fs';
import { mapPages, unmapPages, withTemporaries } from '../../abi/allocation.ts';
import { VulkanError } from '../../abi/error.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { lazyLibrary } from '../../abi/library.ts';
import { writeText } from '../../abi/struct.ts';
import { PAGE_SIZE } from '../device/limits.ts';

/** Generated code reads whole vectors and vertices, so readable bytes follow every allocation. */
export const SLACK = 4096;
const PROT_READ_WRITE = 3;
const MAP_SHARED_FIXED = 0x11;
const MFD_CLOEXEC = 1;
const F_DUPFD_CLOEXEC = 1030;

const libc = lazyLibrary(null, { memfd_create: 'int', fcntl: 'int', mmap: 'pointer' });

export interface Backing {
  readonly address: number;
  /** A new file descriptor for the memory, if it is shared. */
  exportFile?(): number;
  release(): void;
}

export function privatePages(size: number): Backing {
  const address = mapPages(size + SLACK);
  return { address, release: () => unmapPages(address, size + SLACK) };
}

/** Maps a file over private pages, which leaves the slack behind it. Takes over `fd`. */
function mapFile(fd: number, size: number, onFailure: VkResult): Backing {
  const pages = privatePages(Math.ceil(size / PAGE_SIZE) * PAGE_SIZE);
  if (
    libc()?.mmap(pages.address, size, PROT_READ_WRITE, MAP_SHARED_FIXED, fd, 0) !== pages.address
  ) {
    pages.release();
    throw new VulkanError(onFailure, `cannot map ${size} bytes of file descriptor ${fd}`);
  }
  return {
    address: pages.address,
    exportFile: () => checkedFile(libc()?.fcntl(fd, F_DUPFD_CLOEXEC, 0)),
    release() {
      pages.release();
      closeSync(fd);
    },
  };
}

function checkedFile(fd = -1): number {
  if (fd >= 0) return fd;
  throw new VulkanError(VkResult.ERROR_TOO_MANY_OBJECTS, 'cannot open another file descriptor');
}

export function exportablePages(size: number): Backing {
  const fd = withTemporaries((allocate) => {
    const name = allocate(16);
    writeText(name, 16, 'scoria');
    return checkedFile(libc()?.memfd_create(name, MFD_CLOEXEC));
  });
  try {
    ftruncateSync(fd, size);
    return mapFile(fd, size, VkResult.ERROR_OUT_OF_DEVICE_MEMORY);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

function fileSize(fd: number): number {
  try {
    return fstatSync(fd).size;
  } catch {
    return 0;
  }
}

/** The file descriptor stays the application's if the import fails. */
export function importedFile(fd: number, size: number): Backing {
  if (fileSize(fd) < size) {
    const message = `file descriptor ${fd} is not exported memory of ${size} bytes`;
    throw new VulkanError(VkResult.ERROR_INVALID_EXTERNAL_HANDLE, message);
  }
  return mapFile(fd, size, VkResult.ERROR_INVALID_EXTERNAL_HANDLE);
}
