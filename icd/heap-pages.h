// The memory that V8 asks its platform for.
#pragma once
#include <v8-platform.h>

namespace scoria {

// Serves the first part of V8's heap from huge pages. V8 would map it in small pieces, and a page
// fault for each 4 KiB is a large share of start-up and of the first pipelines in a virtual
// machine.
v8::PageAllocator *NewHeapPages();

}  // namespace scoria
