/* The native host: system calls for the launch core, and a last resort should its engine fail. */
#ifndef ENVSHIM_HOST_H
#define ENVSHIM_HOST_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "quickjs.h"

/* bytes.c: the core's strings have one character per byte. */

/* A call's arguments. Strings are also in `text`, and numbers in `number`. */
enum { MOST_ARGUMENTS = 4 };
typedef struct {
  JSContext *context;
  JSValueConst *value;
  char *text[MOST_ARGUMENTS];
  size_t length[MOST_ARGUMENTS];
  int number[MOST_ARGUMENTS];
} Call;

typedef struct {
  const char *name;
  JSValue (*run)(const Call *call);
} SystemCall;

char *to_bytes(JSContext *context, JSValueConst string, size_t *length);
JSValue from_bytes(JSContext *context, const char *bytes, size_t length);
JSValue from_vector(JSContext *context, char *const *vector);
/* What `from_environment` was given. */
extern char **inherited;
JSValue from_environment(JSContext *context, char **environment);
char **to_vector(JSContext *context, JSValueConst array);
void free_vector(char **vector);
int to_numbers(JSContext *context, JSValueConst array, int *numbers, int most);
/* The result of a system call, or the negated errno if it is negative. */
JSValue checked(const Call *call, long result);

/* files.c, processes.c, environment.c and text.c: each table ends with an empty entry. syscalls.d.ts describes the calls. */
extern const SystemCall file_calls[];
extern const SystemCall process_calls[];
extern const SystemCall environment_calls[];
extern const SystemCall text_calls[];
void await_running_child(void);
void end_running_child(void);

/* signals.c: whatever changes here is undone before an exec. */
void save_signals(void (*on_crash)(int));
int watch_signals(unsigned wanted);
int stop_watching_signals(void);
int restore_signals(void);
void discard_write_signals(void);

/* image.c and rehearsal.c. Blocks are numbered in the order of their making, which is the same in every run. */
enum { MOST_BLOCKS = 16 * 1024 };
typedef enum { UNTOUCHED, READ, WRITTEN, USES } Use;
typedef struct {
  uint32_t block;
  Use use;
} Sighting;

/* Where each zone starts, and the last one ends. */
enum { KIB = 1024, IMAGE_SIZE = 1280 * KIB };
static const size_t ZONE_STARTS[USES + 1] = {[UNTOUCHED] = 0, [READ] = 768 * KIB, [WRITTEN] = 1024 * KIB, [USES] = IMAGE_SIZE};

typedef struct {
  char label[32];
  _Alignas(8) char zones[IMAGE_SIZE];
  size_t filled[USES];
  /* NULL until the build has filled in the image. */
  JSContext *context;
} HeapImage;

extern HeapImage heap_image;
void read_sightings(void);
void *place_in_image(size_t size);
void *place_apart(size_t size);
bool is_rehearsal(void);
void watch_blocks(void);

/* heap.c: new blocks come from `place_block`, which returns NULL if memory ran out. */
extern void *(*place_block)(size_t size);
extern const JSMallocFunctions heap_functions;
void leave_heap_image(void);
/* As malloc and free. musl's own make a system call for nearly every block. */
void *allocate(size_t size);
void release(void *block);

/* last-resort.c */
void prepare_last_resort(char **argv);
_Noreturn void last_resort(int signal_number);

#endif
