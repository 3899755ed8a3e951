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

static JSValue list_names(const Call *call) { return from_vector(call->context, inherited, '='); }

static JSValue total_length(const Call *call) {
  size_t length = 0;
  for (char **entry = inherited; *entry; entry++) length += strlen(*entry);
  return checked(call, (long)length);
}

const SystemCall environment_calls[] = {
    {"find", find_entry},
    {"names", list_names},
    {"totalLength", total_length},
    {NULL, NULL},
};
