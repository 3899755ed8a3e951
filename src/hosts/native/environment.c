/* The passes over the inherited environment that src/launch/base/entries.ts asks for. */
#include <string.h>

#include "host.h"

static JSValue find_entry(const Call *call) {
  const char *name = call->text[0];
  size_t length = call->length[0];
  /* No entry has such a name, though one may start like it. */
  if (strcspn(name, "=") < length) return JS_NewInt32(call->context, -1);
  for (char **entry = inherited + call->number[1]; *entry; entry++) {
    if (**entry == *name && strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') return checked(call, entry - inherited);
  }
  return JS_NewInt32(call->context, -1);
}

/* With its `=`, or 1 for an entry without any. */
static size_t name_size(const char *entry) {
  const char *equals = strchr(entry, '=');
  return equals ? (size_t)(equals - entry) + 1 : 1;
}

static JSValue join_names(const Call *call) {
  size_t size = 0;
  for (char **entry = inherited; *entry; entry++) size += name_size(*entry);
  char *names = allocate(size), *end = names;
  if (!names) return JS_ThrowOutOfMemory(call->context);
  for (char **entry = inherited; *entry; entry++) {
    end = mempcpy(end, *entry, name_size(*entry));
    end[-1] = '=';
  }
  JSValue result = from_bytes(call->context, names, size > 0 ? size - 1 : 0);
  release(names);
  return result;
}

static JSValue total_length(const Call *call) {
  size_t length = 0;
  for (char **entry = inherited; *entry; entry++) length += strlen(*entry);
  return checked(call, (long)length);
}

const SystemCall environment_calls[] = {
    {"find", find_entry},
    {"names", join_names},
    {"totalLength", total_length},
    {NULL, NULL},
};
