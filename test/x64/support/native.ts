import koffi from 'koffi';

const libc = koffi.load('libc.so.6');
const mmap = libc.func('uint64_t mmap(void *, size_t, int, int, int, long)');
const mprotect = libc.func('int mprotect(uint64_t, size_t, int)');
const munmap = libc.func('int munmap(uint64_t, size_t)');
const copyIn = libc.func('memcpy', 'void', ['uint64_t', 'const uint8_t *', 'size_t']);
const copyOut = libc.func('memcpy', 'void', ['uint8_t *', 'uint64_t', 'size_t']);
const toPointer = libc.func('memcpy', 'void *', ['uint64_t', 'uint64_t', 'size_t']);
const sixWords = koffi.proto('void', new Array(6).fill('int64_t'));

const PAGE = 4096;
const READ_WRITE = 3;
const READ_EXECUTE = 5;
const PRIVATE_ANONYMOUS = 0x22;

/** Native memory that starts on a page, and is followed by one that faults. */
export class Pages {
  readonly address: number;
  private readonly size: number;

  constructor(contents: Uint8Array) {
    this.size = Math.ceil(contents.length / PAGE) * PAGE;
    this.address = Number(mmap(null, this.size + PAGE, 0, PRIVATE_ANONYMOUS, -1, 0));
    mprotect(this.address, this.size, READ_WRITE);
    copyIn(this.address, contents, contents.length);
  }

  static ofCode(code: Uint8Array) {
    const pages = new Pages(code);
    mprotect(pages.address, pages.size, READ_EXECUTE);
    return pages;
  }

  read(length: number) {
    const bytes = new Uint8Array(length);
    copyOut(bytes, this.address, length);
    return bytes;
  }

  call(args: readonly (number | bigint)[]) {
    const padded = Array.from({ length: 6 }, (_, index) => args[index] ?? 0);
    koffi.call(toPointer(this.address, this.address, 0), sixWords, ...padded);
  }

  free() {
    munmap(this.address, this.size + PAGE);
  }
}
