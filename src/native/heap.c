/* The engine's memory. To set up the engine and read the bytecode takes longer than the rest of a launch,
   so the build does that once and stores the resulting heap in the binary. The pointers in that image stay
   valid because the binary is not position-independent. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "host.h"

/* QuickJS packs small objects into blocks of nearly a page. Aligned, they dirty the fewest pages. */
enum { NEARLY_A_PAGE = PAGE - 512, POPULATE_WRITE = 23 };

typedef struct {
  _Alignas(max_align_t) size_t size;
} Header;

/* The build finds the image in the file by its label. */
_Alignas(PAGE) HeapImage heap_image = {.label = "envshim heap image"};

/* While the image is made, pages come from the bottom of its space and other blocks from the top. */
static char *bottom = heap_image.space;
static char *top = heap_image.space + sizeof heap_image.space;
static void *free_pages;

static bool is_in_image(const void *block) { return (uintptr_t)block - (uintptr_t)&heap_image < sizeof heap_image; }

static void *allocate(void *unused, size_t size) {
  (void)unused;
  if (heap_image.context) return malloc(size);
  if (size + PAGE > (size_t)(top - bottom)) return NULL;
  if (size < NEARLY_A_PAGE || size > PAGE) {
    top -= sizeof(Header) * (2 + size / sizeof(Header));
    ((Header *)top)->size = size;
    return top + sizeof(Header);
  }
  void *page = free_pages ? free_pages : bottom;
  if (free_pages) free_pages = *(void **)page;
  else heap_image.pages_end = bottom += PAGE;
  return page;
}

static void *allocate_zeroed(void *unused, size_t count, size_t size) {
  void *block = __builtin_mul_overflow(count, size, &size) ? NULL : allocate(unused, size);
  return block ? memset(block, 0, size) : NULL;
}

static void release(void *unused, void *block) {
  (void)unused;
  if (!is_in_image(block)) {
    free(block);
  } else if (!heap_image.context && (char *)block < heap_image.pages_end) {
    *(void **)block = free_pages;
    free_pages = block;
  }
}

static void *resize(void *unused, void *block, size_t size) {
  if (!is_in_image(block)) return block ? realloc(block, size) : allocate(unused, size);
  size_t old_size = (char *)block < heap_image.pages_end ? PAGE : ((Header *)block - 1)->size;
  if (size <= old_size) return block;
  void *larger = allocate(unused, size);
  return larger ? memcpy(larger, block, old_size) : NULL;
}

const JSMallocFunctions heap_functions = {allocate_zeroed, allocate, release, resize, NULL};

/* A launch writes to most of these pages, and one call is cheaper than a fault for each.
   Before Linux 5.14 the call fails, and the faults happen after all. */
void prefault_heap_image(void) { madvise(heap_image.space, (size_t)(heap_image.pages_end - heap_image.space), POPULATE_WRITE); }
