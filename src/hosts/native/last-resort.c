/* The one decision made in C: if the engine fails, exec the next program of the shim's name.
   It may run in a signal handler with the heap in ruins, so nothing here allocates. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

#include "host.h"

/* The build passes in LAUNCHER_MARK, MARK_WITHIN and STANDARD_PATH from the core.
   The linker puts notes right after the ELF header, where the core looks for the mark. */
__attribute__((section(".note.envshim"), aligned(4), used)) static const struct {
  uint32_t name_size, description_size, type;
  char name[(sizeof LAUNCHER_MARK + 3) & ~3U];
} mark = {sizeof LAUNCHER_MARK, 0, 1, LAUNCHER_MARK};

static char **arguments;

void prepare_last_resort(char **argv) { arguments = argv; }

static const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

/* For `envshim run [--] CMD`: where CMD starts, or NULL if this is another command. */
static char **command_to_run(void) {
  if (!arguments[1] || strcmp(arguments[1], "run") != 0 || !arguments[2]) return NULL;
  char **command = arguments + (strcmp(arguments[2], "--") == 0 ? 3 : 2);
  return *command ? command : NULL;
}

static void say(const char *text) {
  struct pollfd stderr_ready = {.fd = STDERR_FILENO, .events = POLLOUT};
  if (fcntl(STDERR_FILENO, F_GETFD) != 0 || poll(&stderr_ready, 1, 100) <= 0) return;
  if (write(STDERR_FILENO, text, strlen(text)) < 0) discard_write_signals();
}

static bool is_envshim(const char *path) {
  char start[MARK_WITHIN];
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (file < 0) return false;
  ssize_t length = read(file, start, sizeof start);
  close(file);
  return length > 0 && memmem(start, (size_t)length, mark.name, strlen(mark.name));
}

/* A file without a #! line is for sh, which musl's execvp does not know. */
static void execute(const char *path) {
  execv(path, arguments);
  if (errno != ENOEXEC) return;
  size_t count = 1;
  while (arguments[count]) count++;
  const char *for_shell[count + 2];
  for_shell[0] = "/bin/sh";
  for_shell[1] = path;
  memcpy(for_shell + 2, arguments + 1, count * sizeof *arguments);
  execv(for_shell[0], (char **)for_shell);
}

/* Returns only if no directory in the list holds a program that starts. */
static void try_directories(const char *list, const char *name, bool only_past_a_shim) {
  bool argv0_names_the_shim = arguments[0][0] != '-' && strcmp(base_name(arguments[0]), name) == 0;
  for (const char *entry = list, *end; entry; entry = *end ? end + 1 : NULL) {
    end = strchrnul(entry, ':');
    static char path[PATH_MAX];
    if ((size_t)(end - entry) + strlen(name) + sizeof "./" > sizeof path) continue;
    char *directory_end = end > entry ? mempcpy(path, entry, (size_t)(end - entry)) : stpcpy(path, ".");
    stpcpy(stpcpy(directory_end, "/"), name);
    if (is_envshim(path)) {
      only_past_a_shim = false;
    } else if (!only_past_a_shim) {
      static char argv0[PATH_MAX];
      if (argv0_names_the_shim) arguments[0] = strcpy(argv0, path);
      execute(path);
    }
  }
}

_Noreturn void last_resort(int signal_number) {
  (void)signal_number;
  end_running_child();
  const char *called = (const char *)getauxval(AT_EXECFN);
  if (!called || !is_envshim(called)) called = arguments[0] + (arguments[0][0] == '-');
  bool is_run = strcmp(base_name(called), "envshim") == 0;
  if (is_run) {
    arguments = command_to_run();
    if (!arguments) {
      say("envshim: the launcher's engine failed (reinstall envshim)\n");
      _exit(1);
    }
    called = arguments[0];
  }
  say("envshim: the launcher's engine failed; starting the program with the inherited environment\n");
  restore_signals();
  if (is_run && strchr(called, '/') && !is_envshim(called)) execute(called);
  try_directories(getenv("PATH"), base_name(called), true);
  try_directories(getenv("PATH"), base_name(called), false);
  try_directories(STANDARD_PATH, base_name(called), false);
  _exit(127);
}
