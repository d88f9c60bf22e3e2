#include "heap-pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <iterator>

namespace scoria {
namespace {

using Permission = v8::PageAllocator::Permission;

constexpr size_t kHugePage = 2 << 20;
// The size and the alignment of an ordinary page of V8's heap.
constexpr size_t kPiece = 256 << 10;
constexpr size_t kSlabBytes = 32 << 20;

int ProtectionOf(Permission permission) {
  switch (permission) {
    case Permission::kRead:
      return PROT_READ;
    case Permission::kReadWrite:
      return PROT_READ | PROT_WRITE;
    case Permission::kReadExecute:
      return PROT_READ | PROT_EXEC;
    case Permission::kReadWriteExecute:
      return PROT_READ | PROT_WRITE | PROT_EXEC;
    default:
      return PROT_NONE;
  }
}

char *AlignUp(void *address, size_t alignment) {
  return reinterpret_cast<char *>((reinterpret_cast<uintptr_t>(address) + alignment - 1) &
                                  -alignment);
}

char *MapAligned(void *hint, size_t bytes, size_t alignment, int protection) {
  size_t padded = bytes + alignment - getpagesize();
  void *mapped = mmap(hint, padded, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  char *start = AlignUp(mapped, alignment);
  size_t before = start - static_cast<char *>(mapped);
  if (before > 0) munmap(mapped, before);
  if (before + bytes < padded) munmap(start + bytes, padded - before - bytes);
  // The child of a fork cannot use the runtime, so the parent is spared copying on write.
  madvise(start, bytes, MADV_DONTFORK);
  return start;
}

// Pieces stay writable and resident once used: anything else would split their huge page.
class Slab {
 public:
  Slab() : start_(MapAligned(nullptr, kSlabBytes, kHugePage, PROT_READ | PROT_WRITE)) {
    if (start_) madvise(start_, kSlabBytes, MADV_HUGEPAGE);
  }

  bool Holds(void *address) const { return start_ && OffsetOf(address) < kSlabBytes; }

  void *Take() {
    for (size_t index = 0; start_ && index < std::size(taken_); index++) {
      if (!taken_[index] && !taken_[index].exchange(true)) return start_ + index * kPiece;
    }
    return nullptr;
  }

  void Return(void *piece) {
    memset(piece, 0, kPiece);
    taken_[OffsetOf(piece) / kPiece] = false;
  }

 private:
  size_t OffsetOf(void *address) const {
    return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(start_);
  }

  char *start_;
  std::atomic<bool> taken_[kSlabBytes / kPiece]{};
};

class HeapPages : public v8::PageAllocator {
 public:
  size_t AllocatePageSize() override { return getpagesize(); }
  size_t CommitPageSize() override { return getpagesize(); }
  void SetRandomMmapSeed(int64_t) override {}
  void *GetRandomMmapAddr() override { return nullptr; }

  void *AllocatePages(void *hint, size_t bytes, size_t alignment, Permission permission) override {
    bool is_piece = bytes == kPiece && alignment == kPiece && permission == kNoAccess;
    if (void *piece = is_piece ? slab_.Take() : nullptr) return piece;
    return MapAligned(hint, bytes, alignment, ProtectionOf(permission));
  }

  bool FreePages(void *address, size_t bytes) override {
    if (!slab_.Holds(address)) return munmap(address, bytes) == 0;
    slab_.Return(address);
    return true;
  }

  bool ReleasePages(void *address, size_t bytes, size_t kept) override {
    return slab_.Holds(address) || munmap(static_cast<char *>(address) + kept, bytes - kept) == 0;
  }

  bool SetPermissions(void *address, size_t bytes, Permission permission) override {
    int protection = ProtectionOf(permission);
    if (slab_.Holds(address)) return !(protection & PROT_EXEC);
    if (mprotect(address, bytes, protection) != 0) return false;
    if (protection == PROT_NONE) DiscardSystemPages(address, bytes);
    return true;
  }

  // Only later versions of V8 declare this.
  virtual bool RecommitPages(void *address, size_t bytes, Permission permission) {
    return SetPermissions(address, bytes, permission);
  }

  // Only a hint, which the kernel refuses for memory that the host has locked.
  bool DiscardSystemPages(void *address, size_t bytes) override {
    if (!slab_.Holds(address)) madvise(address, bytes, MADV_DONTNEED);
    return true;
  }

  // Unlike discarded pages, these must read as zeros afterwards.
  bool DecommitPages(void *address, size_t bytes) override {
    if (slab_.Holds(address)) return memset(address, 0, bytes);
    int flags = MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    return mmap(address, bytes, PROT_NONE, flags, -1, 0) == address;
  }

 private:
  Slab slab_;
};

}  // namespace

v8::PageAllocator *NewHeapPages() { return new HeapPages; }

}  // namespace scoria
