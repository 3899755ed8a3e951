#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "host.h"

/* A FIFO must not hold up the launch, and a terminal must not become the controlling one. */
static const int CAUTIOUS = O_CLOEXEC | O_NONBLOCK | O_NOCTTY;

static char buffer[64 * 1024];

static JSValue open_to_read(const Call *call) {
  return checked(call, open(call->text[0], O_RDONLY | CAUTIOUS));
}

static JSValue open_to_write(const Call *call) {
  int how = call->number[1] ? O_APPEND : O_EXCL;
  return checked(call, open(call->text[0], O_WRONLY | O_CREAT | O_NOFOLLOW | how | CAUTIOUS, 0600));
}

static JSValue open_pipe(const Call *call) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) < 0) return checked(call, -1);
  JSValue pair[] = {JS_NewInt32(call->context, ends[0]), JS_NewInt32(call->context, ends[1])};
  return JS_NewArrayFrom(call->context, 2, pair);
}

static JSValue close_descriptor(const Call *call) { return checked(call, close(call->number[0])); }

static JSValue descriptor_flags(const Call *call) { return checked(call, fcntl(call->number[0], F_GETFD)); }

static JSValue read_descriptor(const Call *call) {
  size_t wanted = (size_t)call->number[1];
  ssize_t count = read(call->number[0], buffer, wanted < sizeof buffer ? wanted : sizeof buffer);
  return count < 0 ? checked(call, -1) : from_bytes(call->context, buffer, (size_t)count);
}

static JSValue read_directory(const Call *call) {
  enum { SIZE = 8 * 1024 };
  char *records = allocate(SIZE);
  if (!records) return JS_NewInt32(call->context, -ENOMEM);
  long count = syscall(SYS_getdents64, call->number[0], records, SIZE);
  JSValue result = count < 0 ? checked(call, -1) : from_bytes(call->context, records, (size_t)count);
  release(records);
  return result;
}

static JSValue write_descriptor(const Call *call) {
  ssize_t count = write(call->number[0], call->text[1], call->length[1]);
  JSValue result = checked(call, count);
  if (count != (ssize_t)call->length[1]) discard_write_signals();
  return result;
}

static JSValue poll_descriptors(const Call *call) {
  enum { MOST = 16 };
  int descriptors[MOST];
  int readers = to_numbers(call->context, call->value[0], descriptors, MOST);
  int count = readers + to_numbers(call->context, call->value[1], descriptors + readers, MOST - readers);
  struct pollfd watched[MOST];
  for (int index = 0; index < count; index++) {
    watched[index] = (struct pollfd){.fd = descriptors[index], .events = index < readers ? POLLIN : POLLOUT};
  }
  /* A race with the child would decide which code a rehearsal sees, and two builds are to be equal. */
  if (is_rehearsal() && readers == count) await_running_child();
  if (poll(watched, (nfds_t)count, call->number[2]) < 0) return checked(call, -1);
  long ready = 0;
  for (int index = 0; index < count; index++) ready |= (long)(watched[index].revents != 0) << index;
  return checked(call, ready);
}

static JSValue file_status(const Call *call) {
  struct stat status;
  const char *path = call->text[0];
  if ((path ? (call->number[1] ? lstat : stat)(path, &status) : fstat(call->number[0], &status)) < 0) return checked(call, -1);
  /* A rehearsal is root's, among files that only root may change: see `user_id`. */
  if (is_rehearsal()) status.st_uid = 0, status.st_mode &= ~(mode_t)(S_IWGRP | S_IWOTH);
  JSContext *context = call->context;
  JSValue fields[] = {
      JS_NewInt64(context, (int64_t)status.st_dev),
      JS_NewInt64(context, (int64_t)((uint64_t)status.st_ino >> 32)),
      JS_NewInt64(context, (uint32_t)status.st_ino),
      JS_NewInt64(context, status.st_mode),
      JS_NewInt64(context, status.st_uid),
      JS_NewInt64(context, status.st_size),
      JS_NewInt64(context, (int64_t)status.st_mtim.tv_sec * 1000 + status.st_mtim.tv_nsec / 1000000),
  };
  return JS_NewArrayFrom(context, sizeof fields / sizeof *fields, fields);
}

static JSValue read_link(const Call *call) {
  ssize_t length = readlink(call->text[0], buffer, PATH_MAX);
  return length < 0 ? checked(call, -1) : from_bytes(call->context, buffer, (size_t)length);
}

static JSValue check_executable(const Call *call) { return checked(call, access(call->text[0], X_OK)); }

static JSValue rename_file(const Call *call) { return checked(call, rename(call->text[0], call->text[1])); }

static JSValue remove_file(const Call *call) { return checked(call, unlink(call->text[0])); }

static JSValue make_directory(const Call *call) { return checked(call, mkdir(call->text[0], 0700)); }

static JSValue make_link(const Call *call) { return checked(call, symlink(call->text[0], call->text[1])); }

const SystemCall file_calls[] = {
    {"openToRead", open_to_read},
    {"openToWrite", open_to_write},
    {"pipe", open_pipe},
    {"close", close_descriptor},
    {"descriptorFlags", descriptor_flags},
    {"read", read_descriptor},
    {"readDirectory", read_directory},
    {"write", write_descriptor},
    {"poll", poll_descriptors},
    {"stat", file_status},
    {"readLink", read_link},
    {"checkExecutable", check_executable},
    {"rename", rename_file},
    {"unlink", remove_file},
    {"mkdir", make_directory},
    {"symlink", make_link},
    {NULL, NULL},
};
