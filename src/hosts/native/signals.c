/* The mask and the ignored signals survive exec, so the target must get them as the caller set them. */
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "host.h"

static sigset_t callers_mask;
static sigset_t write_signals;
static bool child_signal_was_ignored;

static int set_handler(int number, void (*handler)(int), struct sigaction *previous) {
  return sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_ONSTACK}, previous);
}

/* A C library's sigprocmask hides the signals that it reserves, and musl's include glibc's SIGRTMIN. */
static int change_mask(int how, const sigset_t *mask, sigset_t *previous) {
  return (int)syscall(SYS_rt_sigprocmask, how, mask, previous, _NSIG / 8);
}

/* Best effort: a launch without these guards is still better than none. */
void save_signals(void (*on_crash)(int)) {
  /* A write raises these on a broken pipe, past the size limit, and from a background job. */
  sigemptyset(&write_signals);
  sigaddset(&write_signals, SIGPIPE);
  sigaddset(&write_signals, SIGXFSZ);
  sigaddset(&write_signals, SIGTTOU);
  change_mask(SIG_BLOCK, &write_signals, &callers_mask);

  /* A stack of its own, because running out of stack is one way to crash. */
  static char crash_stack[64 * 1024];
  sigaltstack(&(stack_t){.ss_sp = crash_stack, .ss_size = sizeof crash_stack}, NULL);
  static const int crashes[] = {SIGSEGV, SIGBUS, SIGABRT};
  for (size_t index = 0; index < sizeof crashes / sizeof *crashes; index++) {
    struct sigaction previous;
    /* exec turns a handled signal into a default one, so an ignored one has to stay as it is. */
    if (set_handler(crashes[index], on_crash, &previous) == 0 && previous.sa_handler == SIG_IGN) {
      set_handler(crashes[index], SIG_IGN, NULL);
    }
  }
}

/* A descriptor that reports SIGCHLD, and each wanted signal that the caller neither ignores nor blocks. */
int watch_signals(unsigned wanted) {
  sigset_t watched;
  sigemptyset(&watched);
  sigaddset(&watched, SIGCHLD);
  struct sigaction action;
  for (int number = 1; number < 32; number++) {
    if (!(wanted >> number & 1) || sigismember(&callers_mask, number)) continue;
    if (sigaction(number, NULL, &action) < 0) return -1;
    if (action.sa_handler != SIG_IGN) sigaddset(&watched, number);
  }
  /* While SIGCHLD is ignored, the kernel throws a child's exit status away. */
  if (set_handler(SIGCHLD, SIG_DFL, &action) < 0) return -1;
  child_signal_was_ignored |= action.sa_handler == SIG_IGN;
  if (change_mask(SIG_BLOCK, &watched, NULL) < 0) return -1;
  return signalfd(-1, &watched, SFD_CLOEXEC | SFD_NONBLOCK);
}

/* Also puts the guards of `save_signals` back after an exec has failed. */
int stop_watching_signals(void) {
  sigset_t mask;
  sigorset(&mask, &callers_mask, &write_signals);
  return change_mask(SIG_SETMASK, &mask, NULL);
}

int restore_signals(void) {
  if (child_signal_was_ignored && set_handler(SIGCHLD, SIG_IGN, NULL) < 0) return -1;
  return change_mask(SIG_SETMASK, &callers_mask, NULL);
}

/* A signal left pending would end the process as soon as the caller's mask is back. */
void discard_write_signals(void) {
  while (sigtimedwait(&write_signals, NULL, &(struct timespec){0}) > 0) continue;
}
