/* The heap image. To set up the engine and read the bytecode takes longer than the rest of a launch, so the build
   does that once and stores the resulting heap in the binary. Its pointers stay valid because the binary is not
   position-independent.

   A launch pays for each page of the image that it touches, and most for one that it writes to, if only to count a
   reference. So the blocks lie in three zones, by the use that rehearsal.c saw launches make of them. */
#include <stdio.h>

#include "host.h"

/* The build finds the image in the file by its label. */
HeapImage heap_image = {.label = "envshim heap image"};

static unsigned char heaviest_use[MOST_BLOCKS];

void read_sightings(void) {
  for (Sighting seen; fread(&seen, sizeof seen, 1, stdin) == 1;) {
    if (seen.block < MOST_BLOCKS && seen.use > heaviest_use[seen.block]) heaviest_use[seen.block] = seen.use;
  }
}

/* A full zone spills into the next. A block in the wrong zone costs time and nothing else. */
void *place_in_image(size_t size) {
  static size_t blocks;
  for (Use zone = blocks < MOST_BLOCKS ? heaviest_use[blocks++] : UNTOUCHED; zone < USES; zone++) {
    if (size > ZONE_STARTS[zone + 1] - ZONE_STARTS[zone] - heap_image.filled[zone]) continue;
    void *place = heap_image.zones + ZONE_STARTS[zone] + heap_image.filled[zone];
    heap_image.filled[zone] += size;
    return place;
  }
  return NULL;
}
