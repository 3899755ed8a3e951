/* For the build: a launch that tells on stdout which of the engine's first blocks it reads and writes.
   Each block has pages of its own, which stay closed until the launch asks for them. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "host.h"

static const int PROTECTION[USES] = {[UNTOUCHED] = PROT_NONE, [READ] = PROT_READ, [WRITTEN] = PROT_READ | PROT_WRITE};

typedef struct {
  void *start;
  size_t size;
  Use use;
} Block;

static Block *blocks;
static uint32_t count;

void *place_apart(size_t size) {
  void *start = mmap(NULL, size, PROTECTION[WRITTEN], MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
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

void watch_blocks(void) {
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = note_use, .sa_flags = SA_SIGINFO}, NULL);
  for (uint32_t index = 0; index < count; index++) mprotect(blocks[index].start, blocks[index].size, PROTECTION[UNTOUCHED]);
}
