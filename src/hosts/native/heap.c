/* The launcher's memory. A launch pays for each page that it writes to, so its own blocks lie close together. */
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>

#include "host.h"

enum { LARGEST_POOLED = 128 * 1024, SIZE_CLASSES = 97, POOL = 2 * LARGEST_POOLED, CLAIMED_AT_ONCE = POOL / 16 };

/* MADV_POPULATE_WRITE, which older headers lack. */
enum { POPULATE_FOR_WRITING = 23 };

enum { CACHE_LINE = 64 };

/* The functions that most launches run lie between these. Both are NULL if the linker could not arrange that. */
extern const char hot_start[] __attribute__((weak)), hot_end[] __attribute__((weak));

/* The sanitizer can watch only what comes from malloc. */
#ifdef __SANITIZE_ADDRESS__
#define IS_POOLED(size) (!heap_image.context)
#else
#define IS_POOLED(size) (!heap_image.context || (size) <= LARGEST_POOLED)
#endif

/* Stands before each block. Once the block is free, it links the blocks of one size. */
typedef union Header {
  uint64_t size;
  union Header *next;
} Header;

void *(*place_block)(size_t size);

static Header *free_blocks[SIZE_CLASSES];

/* Rounds up to one of eight sizes between two powers of two, and gives the free blocks of that size. */
static Header **size_class(size_t *size) {
  int shift = *size <= 128 ? 3 : 28 - __builtin_clz((unsigned)*size - 1);
  size_t steps = ((*size - 1) >> shift) + 1;
  *size = steps << shift;
  return &free_blocks[8 * (size_t)(shift - 3) + steps];
}

static Header *take_from_pool(size_t *size) {
  if (*size > LARGEST_POOLED) return NULL;
  Header **list = size_class(size), *header = *list;
  if (!header) return place_block(*size);
  *list = header->next;
  return header;
}

void *allocate(size_t size) {
  if (__builtin_add_overflow(size, sizeof(Header), &size)) return NULL;
  Header *header = IS_POOLED(size) ? take_from_pool(&size) : malloc(size);
  if (!header) return NULL;
  header->size = size;
  return header + 1;
}

static bool is_in_image(const void *block) { return (uintptr_t)block - (uintptr_t)&heap_image < sizeof heap_image; }

void release(void *block) {
  if (!block) return;
  Header *header = (Header *)block - 1;
  size_t size = header->size;
  if (IS_POOLED(size)) {
    Header **list = size_class(&size);
    header->next = *list;
    *list = header;
  } else if (!is_in_image(block)) {
    free(header);
  }
}

static size_t usable_size(const void *block) { return block ? ((const Header *)block - 1)->size - sizeof(Header) : 0; }

static void *engine_malloc(void *opaque, size_t size) { return (void)opaque, allocate(size); }

static void engine_free(void *opaque, void *block) { (void)opaque, release(block); }

static void *engine_calloc(void *opaque, size_t count, size_t size) {
  void *block = __builtin_mul_overflow(count, size, &size) ? NULL : engine_malloc(opaque, size);
  return block ? memset(block, 0, size) : NULL;
}

static void *engine_realloc(void *opaque, void *block, size_t size) {
  if (size <= usable_size(block)) return block;
  void *larger = engine_malloc(opaque, size);
  if (!larger || !block) return larger;
  memcpy(larger, block, usable_size(block));
  release(block);
  return larger;
}

const JSMallocFunctions heap_functions = {engine_calloc, engine_malloc, engine_free, engine_realloc, usable_size};

/* One call is cheaper than a fault for each page. Before Linux 5.14 it fails, and the faults do the work. */
static void claim_pages(char *start, size_t size) {
  size_t into_page = (uintptr_t)start % getauxval(AT_PAGESZ);
  madvise(start - into_page, into_page + size, POPULATE_FOR_WRITING);
}

/* The processor fetches a range far faster in one sweep than line by line, as the engine comes to need it. */
static void warm_up(const volatile char *start, size_t size) {
  for (size_t at = 0; at < size; at += CACHE_LINE) (void)start[at];
}

static void *place_in_pool(size_t size) {
  static _Alignas(Header) char first_pool[POOL];
  static char *pool = first_pool;
  static size_t used, claimed;
  if (size > POOL - used) {
    char *next = malloc(POOL);
    if (!next) return NULL;
    pool = next, used = claimed = 0;
  }
  used += size;
  for (; claimed < used; claimed += CLAIMED_AT_ONCE) claim_pages(pool + claimed, CLAIMED_AT_ONCE);
  return pool + used - size;
}

void leave_heap_image(void) {
  warm_up(hot_start, (uintptr_t)hot_end - (uintptr_t)hot_start);
  warm_up(heap_image.zones + ZONE_STARTS[READ], heap_image.filled[READ]);
  claim_pages(heap_image.zones + ZONE_STARTS[WRITTEN], heap_image.filled[WRITTEN]);
  /* Only a rehearsal has free blocks by now, and it has to do as a real launch does. */
  memset(free_blocks, 0, sizeof free_blocks);
  place_block = place_in_pool;
}
