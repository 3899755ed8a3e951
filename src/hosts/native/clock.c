/* These stand in for the C library's functions, which would map the vDSO first. That takes longer than all the readings
   of a launch do as system calls. A 32-bit machine has two layouts of the time, so there the library decides. */
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "host.h"

#ifdef __LP64__
int clock_gettime(clockid_t clock, struct timespec *time) { return (int)syscall(SYS_clock_gettime, clock, time); }

/* The engine seeds Math.random with this as it starts. Two builds are to be equal, so until then it is 1970. */
int gettimeofday(struct timeval *restrict time, void *restrict zone) {
  (void)zone;
  *time = (struct timeval){0};
  return heap_image.context ? (int)syscall(SYS_gettimeofday, time, NULL) : 0;
}
#endif
