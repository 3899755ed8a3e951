/* Stands in for the C library's function, which would map the vDSO first. That takes longer than all the readings
   of a launch do as system calls. A 32-bit machine has two layouts of the time, so there the library decides. */
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#ifdef __LP64__
int clock_gettime(clockid_t clock, struct timespec *time) { return (int)syscall(SYS_clock_gettime, clock, time); }
#endif
