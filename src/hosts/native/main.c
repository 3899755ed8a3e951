/* Starts the engine on the core's bytecode. The core ends in exec or exit, so to get past it is to have failed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

#include "host.h"

/* Written by the build. */
extern const uint8_t core_bytecode[];
extern const size_t core_bytecode_size;

static const SystemCall *const tables[] = {file_calls, process_calls, environment_calls, text_calls};
enum { TABLE_COUNT = sizeof tables / sizeof *tables };

static JSValue dispatch(JSContext *context, JSValueConst self, int count, JSValueConst *values, int which) {
  (void)self;
  Call call = {.context = context, .value = values};
  bool converted = true;
  for (int index = 0; converted && index < count && index < MOST_ARGUMENTS; index++) {
    if (JS_IsString(values[index])) converted = (call.text[index] = to_bytes(context, values[index], &call.length[index]));
    else if (!JS_IsObject(values[index])) converted = JS_ToInt32(context, &call.number[index], values[index]) == 0;
  }
  JSValue result = converted ? tables[which % TABLE_COUNT][which / TABLE_COUNT].run(&call) : JS_ThrowOutOfMemory(context);
  for (int index = 0; index < MOST_ARGUMENTS; index++) release(call.text[index]);
  return result;
}

static bool define(JSContext *context, JSValueConst object, const char *name, JSValue value) {
  return !JS_IsException(value) && JS_SetPropertyStr(context, object, name, value) >= 0;
}

static bool define_host(JSContext *context) {
  JSValue host = JS_NewObject(context);
  if (!define(context, JS_GetGlobalObject(context), "host", host)) return false;
  for (int table = 0; table < TABLE_COUNT; table++) {
    for (int row = 0; tables[table][row].name; row++) {
      const char *name = tables[table][row].name;
      JSValue function = JS_NewCFunctionMagic(context, dispatch, name, 0, JS_CFUNC_generic_magic, row * TABLE_COUNT + table);
      if (!define(context, host, name, function)) return false;
    }
  }
  return true;
}

/* An engine that has read the core. It has only the built-ins that the core uses, and no `eval`. */
static JSContext *start_engine(void) {
  JSRuntime *runtime = JS_NewRuntime2(&heap_functions, NULL);
  JSContext *context = runtime ? JS_NewContextRaw(runtime) : NULL;
  if (!context) return NULL;
  /* Reference counts free nearly everything, and the process is gone before cycles could matter. */
  JS_SetGCThreshold(runtime, (size_t)-1);
  bool failed = JS_AddIntrinsicBaseObjects(context) || JS_AddIntrinsicRegExp(context) || JS_AddIntrinsicMapSet(context) ||
                JS_AddIntrinsicPromise(context) || JS_AddIntrinsicJSON(context) || JS_AddIntrinsicDate(context);
  if (failed || !define_host(context)) return NULL;
  JSValue program = JS_ReadObject(context, core_bytecode, core_bytecode_size, JS_READ_OBJ_BYTECODE);
  return JS_IsException(program) || JS_IsException(JS_EvalFunction(context, program)) ? NULL : context;
}

static void run_core(char **argv, char **environment) {
  leave_heap_image();
  JSContext *context = heap_image.context;
  JSRuntime *runtime = JS_GetRuntime(context);
  JS_UpdateStackTop(runtime);
  const char *executed = (const char *)getauxval(AT_EXECFN);
  if (!executed) executed = argv[0];
  JSValue entry = JS_GetPropertyStr(context, JS_GetGlobalObject(context), "main");
  JSValue values[] = {
      from_bytes(context, executed, strlen(executed)),
      from_vector(context, argv),
      JS_DupValue(context, from_environment(context, environment)),
  };
  if (JS_HasException(context) || JS_IsException(JS_Call(context, entry, JS_UNDEFINED, 3, values))) return;
  while (JS_ExecutePendingJob(runtime, &context) > 0) continue;
}

/* The engine notes where the stack begins and ends, which differs from run to run. Each launch notes that anew. */
static void forget_stack(JSRuntime *runtime) {
  JS_UpdateStackTop(runtime);
  uintptr_t here = (uintptr_t)__builtin_frame_address(0), *words = (uintptr_t *)runtime;
  for (size_t index = 0; index < heap_functions.js_malloc_usable_size(runtime) / sizeof *words; index++) {
    if (here - words[index] < 2 * JS_DEFAULT_STACK_SIZE) words[index] = 0;
  }
}

/* The build writes the output back into this very binary. */
static int print_heap_image(void) {
  read_sightings();
  place_block = place_in_image;
  heap_image.context = start_engine();
  if (!heap_image.context) return fputs("the core did not start, or does not fit the heap image\n", stderr), 1;
  forget_stack(JS_GetRuntime(heap_image.context));
  return fwrite(&heap_image, sizeof heap_image, 1, stdout) == 1 && fflush(stdout) == 0 ? 0 : 1;
}

static int rehearse(char **argv, char **environment) {
  place_block = place_apart;
  heap_image.context = start_engine();
  if (!heap_image.context) return 1;
  watch_blocks();
  run_core(argv, environment);
  return 1;
}

int main(int argc, char **argv, char **environment) {
  /* Only the build meets a launcher without its image. */
  if (!heap_image.context) return argc > 1 ? rehearse(argv, environment) : print_heap_image();
  /* Before Linux 5.18 a caller could pass no argv[0] at all. */
  static char *no_arguments[] = {"", NULL};
  if (argc == 0) argv = no_arguments;
  prepare_last_resort(argv);
  save_signals(last_resort);
  run_core(argv, environment);
  last_resort(0);
}
