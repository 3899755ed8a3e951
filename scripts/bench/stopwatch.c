/* stopwatch COUNT PROGRAM [ARG...]: prints the milliseconds and the peak kilobytes of each run. */
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  if (clock_gettime(CLOCK_MONOTONIC, &time) < 0) exit(1);
  return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

int main(int argc, char **argv, char **environment) {
  posix_spawn_file_actions_t silence;
  if (argc < 3 || posix_spawn_file_actions_init(&silence)) return 2;
  if (posix_spawn_file_actions_addopen(&silence, 1, "/dev/null", O_WRONLY, 0)) return 1;
  for (int left = atoi(argv[1]); left > 0; left--) {
    pid_t pid;
    int status;
    struct rusage usage;
    double start = now();
    if (posix_spawn(&pid, argv[2], &silence, NULL, argv + 2, environment)) return 1;
    if (wait4(pid, &status, 0, &usage) < 0 || status != 0) return 1;
    printf("%f %ld\n", now() - start, usage.ru_maxrss);
  }
  return 0;
}
