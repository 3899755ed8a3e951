/* The least that a native shim can do: find the target, run the script, apply what it prints, and exec.
   It has no time limit, keeps no value of several lines, and gives up at the first problem. */
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_BYTES = 1 << 20, MOST_VARIABLES = 1 << 14 };

static void require(int holds) {
  if (!holds) perror("minimal-shim"), exit(1);
}

static char *find_target(const char *name) {
  static char path[PATH_MAX];
  struct stat self, other;
  char *list = strdup(getenv("PATH"));
  require(list && stat("/proc/self/exe", &self) == 0);
  for (char *directory; (directory = strsep(&list, ":"));) {
    snprintf(path, sizeof path, "%s/%s", directory, name);
    if (stat(path, &other) == 0 && (other.st_ino != self.st_ino || other.st_dev != self.st_dev)) return path;
  }
  exit(127);
}

static char *run_script(void) {
  static char script[PATH_MAX], output[MOST_BYTES];
  snprintf(script, sizeof script, "%s/.config/envshim/script", getenv("HOME"));
  int ends[2], status;
  pid_t shell;
  posix_spawn_file_actions_t wiring;
  require(pipe2(ends, O_CLOEXEC) == 0 && posix_spawn_file_actions_init(&wiring) == 0);
  require(posix_spawn_file_actions_addopen(&wiring, STDIN_FILENO, script, O_RDONLY, 0) == 0);
  require(posix_spawn_file_actions_adddup2(&wiring, ends[1], STDOUT_FILENO) == 0);
  require(posix_spawn(&shell, "/bin/sh", &wiring, NULL, (char *[]){"/bin/sh", "-s", NULL}, environ) == 0);
  close(ends[1]);
  size_t used = 0;
  for (ssize_t count; (count = read(ends[0], output + used, sizeof output - 1 - used)) > 0;) used += (size_t)count;
  require(waitpid(shell, &status, 0) == shell && status == 0);
  return output;
}

int main(int argc, char **argv) {
  require(argc > 0);
  char *target = find_target(basename(argv[0]));
  static char *variables[MOST_VARIABLES + 1];
  int count = 0;
  for (char *line = strtok(run_script(), "\n"); line && count < MOST_VARIABLES; line = strtok(NULL, "\n")) {
    variables[count++] = line;
  }
  require(execve(target, argv, variables) == 0);
}
