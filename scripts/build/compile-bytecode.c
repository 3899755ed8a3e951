/* Reads a script on stdin, and prints its QuickJS bytecode as a C array. */
#include <stdio.h>
#include <stdlib.h>

#include "quickjs.h"

static int fail(const char *why) {
  fprintf(stderr, "compile-bytecode: %s\n", why ? why : "out of memory");
  return 1;
}

int main(void) {
  char *source = NULL;
  size_t capacity = 0;
  ssize_t length = getdelim(&source, &capacity, '\0', stdin);
  if (length < 0) return fail("no input");
  JSRuntime *runtime = JS_NewRuntime();
  JSContext *context = runtime ? JS_NewContext(runtime) : NULL;
  if (!context) return fail(NULL);

  int how = JS_EVAL_TYPE_GLOBAL | JS_EVAL_FLAG_STRICT | JS_EVAL_FLAG_COMPILE_ONLY;
  JSValue program = JS_Eval(context, source, (size_t)length, "core", how);
  if (JS_IsException(program)) return fail(JS_ToCString(context, JS_GetException(context)));
  size_t size;
  uint8_t *bytecode = JS_WriteObject(context, &size, program, JS_WRITE_OBJ_BYTECODE | JS_WRITE_OBJ_STRIP_SOURCE | JS_WRITE_OBJ_STRIP_DEBUG);
  if (!bytecode) return fail(NULL);

  for (size_t at = 0; at < size; at++) printf("%d,", bytecode[at]);
  return fflush(stdout) == 0 ? 0 : fail("cannot write");
}
