/* For the build: a launch that tells on stdout which of the engine's first blocks it reads and writes.
   Each block has pages of its own, which stay closed until the launch asks for them. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "host.h"

/* Beyond the program and the C library's heap, and within the smallest address space of a 64-bit machine. */
static const uintptr_t FIRST_ADDRESS = (uintptr_t)(1ULL << 36);
enum { LARGEST_PAGE = 64 * 1024 };

static const int PROTECTION[USES] = {[UNTOUCHED] = PROT_NONE, [READ] = PROT_READ, [WRITTEN] = PROT_READ | PROT_WRITE};

typedef struct {
  void *start;
  size_t size;
  Use use;
} Block;

static Block *blocks;
static uint32_t count;

/* The engine hashes addresses, so which blocks a look-up passes depends on them. They are the same in every run. */
void *place_apart(size_t size) {
  static uintptr_t wanted = FIRST_ADDRESS;
  void *start = mmap((void *)wanted, size, PROTECTION[WRITTEN], MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  wanted += (size / LARGEST_PAGE + 1) * LARGEST_PAGE;
  if (!blocks) blocks = calloc(MOST_BLOCKS, sizeof *blocks);
  if (start == MAP_FAILED || !blocks || count == MOST_BLOCKS) return NULL;
  blocks[count++] = (Block){start, size, UNTOUCHED};
  return start;
}

/* A block's first fault opens it for reading, so a second one can only be a write. */
static void note_use(int number, siginfo_t *fault, void *registers) {
  (void)number, (void)registers;
  for (uint32_t index = 0; index < count; index++) {
    Block *block = &blocks[index];
    if ((uintptr_t)fault->si_addr - (uintptr_t)block->start >= block->size || block->use == WRITTEN) continue;
    Sighting seen = {index, ++block->use};
    if (mprotect(block->start, block->size, PROTECTION[seen.use]) == 0 && write(STDOUT_FILENO, &seen, sizeof seen) > 0) return;
  }
  _exit(1);
}

bool is_rehearsal(void) { return count > 0; }

void watch_blocks(void) {
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = note_use, .sa_flags = SA_SIGINFO}, NULL);
  for (uint32_t index = 0; index < count; index++) mprotect(blocks[index].start, blocks[index].size, PROTECTION[UNTOUCHED]);
}
