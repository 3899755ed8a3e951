#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "host.h"

enum { MOST_WIRES = 8, MARK_CLOSE_ON_EXEC = 1 << 2, MOST_DESCRIPTORS_TRIED = 64 * 1024 };

/* One of our descriptors, and the number under which the child gets it. */
typedef struct {
  int from, to;
} Wire;

static volatile pid_t running_child;

static void hide_callers_descriptors(void) {
#ifdef SYS_close_range
  if (syscall(SYS_close_range, 3, ~0U, MARK_CLOSE_ON_EXEC) == 0) return;
#endif
  /* Before Linux 5.11. Most of these numbers are not open, so a failure means nothing. */
  long limit = sysconf(_SC_OPEN_MAX);
  for (int number = 3; number < limit && number < MOST_DESCRIPTORS_TRIED; number++) fcntl(number, F_SETFD, FD_CLOEXEC);
}

/* Runs in the child, and returns only on failure. */
static void become_child(const char *path, char **argv, char **environment, Wire *wires, int count) {
  if (setsid() < 0) return;
  hide_callers_descriptors();
  /* Step aside first, or one wire's destination could overwrite another's source. */
  int above = 0;
  for (int index = 0; index < count; index++) above = wires[index].to >= above ? wires[index].to + 1 : above;
  for (int index = 0; index < count; index++) {
    bool in_the_way = false;
    for (int other = 0; other < count; other++) in_the_way |= wires[other].to == wires[index].from;
    if (in_the_way && (wires[index].from = fcntl(wires[index].from, F_DUPFD_CLOEXEC, above)) < 0) return;
  }
  for (int index = 0; index < count; index++) {
    if (dup2(wires[index].from, wires[index].to) < 0) return;
  }
  if (restore_signals() == 0) execve(path, argv, environment);
}

/* vfork spares copying the page tables, and lets the child report its errno through shared memory. */
static __attribute__((noinline)) pid_t start_child(const char *path, char **argv, char **environment, Wire *wires, int count) {
  static volatile int failure;
  failure = 0;
  pid_t pid = vfork();
  if (pid == 0) {
    /* The last resort may need this before vfork has returned. */
    running_child = getpid();
    become_child(path, argv, environment, wires, count);
    failure = errno;
    _exit(127);
  }
  if (pid < 0 || !failure) return pid;
  waitpid(pid, NULL, 0);
  errno = failure;
  return -1;
}

static JSValue spawn(const Call *call) {
  int pairs[2 * MOST_WIRES];
  int count = to_numbers(call->context, call->value[3], pairs, 2 * MOST_WIRES) / 2;
  Wire wires[MOST_WIRES];
  for (int index = 0; index < count; index++) wires[index] = (Wire){pairs[2 * index], pairs[2 * index + 1]};
  char **argv = to_vector(call->context, call->value[1]);
  char **environment = to_vector(call->context, call->value[2]);
  running_child = argv && environment ? start_child(call->text[0], argv, environment, wires, count) : -1;
  JSValue result = checked(call, running_child);
  free_vector(argv);
  free_vector(environment);
  return result;
}

static JSValue reap(const Call *call) {
  int status;
  pid_t pid = waitpid(call->number[0], &status, WNOHANG);
  if (pid == 0) errno = EAGAIN;
  if (pid <= 0) return checked(call, -1);
  running_child = 0;
  return checked(call, status);
}

/* Leaves the child to be reaped. */
void await_running_child(void) {
  if (running_child > 0) waitid(P_PID, (id_t)running_child, &(siginfo_t){0}, WEXITED | WNOWAIT);
}

void end_running_child(void) {
  if (running_child > 0 && kill(-running_child, SIGKILL) == 0) waitpid(running_child, NULL, 0);
}

static JSValue replace_process(const Call *call) {
  char **argv = to_vector(call->context, call->value[1]);
  char **environment = to_vector(call->context, call->value[2]);
  /* Should the signals not be restored, starting the target still matters more. */
  restore_signals();
  JSValue result = checked(call, argv && environment ? execve(call->text[0], argv, environment) : -1);
  stop_watching_signals();
  free_vector(argv);
  free_vector(environment);
  return result;
}

static JSValue start_watching(const Call *call) { return checked(call, watch_signals((unsigned)call->number[0])); }

static JSValue stop_watching(const Call *call) { return checked(call, stop_watching_signals()); }

static JSValue read_signal(const Call *call) {
  struct signalfd_siginfo signal;
  return checked(call, read(call->number[0], &signal, sizeof signal) < 0 ? -1 : (long)signal.ssi_signo);
}

static JSValue send_signal(const Call *call) { return checked(call, kill(call->number[0], call->number[1])); }

static JSValue end_process(const Call *call) { _exit(call->number[0]); }

static JSValue process_id(const Call *call) { return checked(call, getpid()); }

/* Root's launches check more. Every rehearsal passes for one, so that the image is the same whoever builds it. */
static JSValue user_id(const Call *call) { return JS_NewInt64(call->context, is_rehearsal() ? 0 : geteuid()); }

static JSValue host_name(const Call *call) {
  struct utsname names;
  const char *name = uname(&names) < 0 ? "" : names.nodename;
  return from_bytes(call->context, name, strlen(name));
}

static JSValue working_directory(const Call *call) {
  char path[PATH_MAX];
  return getcwd(path, sizeof path) ? from_bytes(call->context, path, strlen(path)) : checked(call, -1);
}

static JSValue monotonic_time(const Call *call) {
  struct timespec time;
  if (clock_gettime(CLOCK_MONOTONIC, &time) < 0) return JS_ThrowInternalError(call->context, "no clock");
  return JS_NewFloat64(call->context, (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6);
}

const SystemCall process_calls[] = {
    {"spawn", spawn},
    {"reap", reap},
    {"exec", replace_process},
    {"watchSignals", start_watching},
    {"stopWatchingSignals", stop_watching},
    {"readSignal", read_signal},
    {"kill", send_signal},
    {"exit", end_process},
    {"pid", process_id},
    {"uid", user_id},
    {"hostName", host_name},
    {"workingDirectory", working_directory},
    {"now", monotonic_time},
    {NULL, NULL},
};
