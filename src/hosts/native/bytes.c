/* QuickJS speaks UTF-8 to C, so each byte above 127 crosses the boundary as a pair. */
#include <errno.h>
#include <string.h>

#include "host.h"

static size_t count_wide(const char *bytes, size_t length) {
  size_t wide = 0;
  for (size_t at = 0; at < length; at++) wide += (unsigned char)bytes[at] >> 7;
  return wide;
}

/* A NUL-terminated copy for the caller to release; NULL if memory ran out. */
char *to_bytes(JSContext *context, JSValueConst string, size_t *length) {
  size_t size;
  const char *utf8 = JS_ToCStringLen(context, &size, string);
  char *bytes = utf8 ? allocate(size + 1) : NULL;
  if (bytes) {
    size_t used = count_wide(utf8, size) == 0 ? size : 0;
    memcpy(bytes, utf8, used);
    for (size_t at = used; at < size; at++) {
      unsigned char lead = (unsigned char)utf8[at];
      bytes[used++] = (char)(lead < 0x80 ? lead : (lead << 6) | (utf8[++at] & 0x3f));
    }
    bytes[used] = '\0';
    *length = used;
  }
  JS_FreeCString(context, utf8);
  return bytes;
}

JSValue from_bytes(JSContext *context, const char *bytes, size_t length) {
  size_t wide = count_wide(bytes, length);
  if (wide == 0) return JS_NewStringLen(context, bytes, length);

  char *utf8 = allocate(length + wide);
  if (!utf8) return JS_ThrowOutOfMemory(context);
  size_t used = 0;
  for (size_t at = 0; at < length; at++) {
    unsigned char byte = (unsigned char)bytes[at];
    if (byte >= 0x80) utf8[used++] = (char)(0xc0 | byte >> 6);
    utf8[used++] = (char)(byte >= 0x80 ? byte & 0xbf : byte);
  }
  JSValue string = JS_NewStringLen(context, utf8, used);
  release(utf8);
  return string;
}

JSValue from_vector(JSContext *context, char *const *vector) {
  int count = 0;
  while (vector[count]) count++;
  JSValue *items = allocate(sizeof *items * (size_t)(count + 1));
  if (!items) return JS_ThrowOutOfMemory(context);
  for (int index = 0; index < count; index++) items[index] = from_bytes(context, vector[index], strlen(vector[index]));
  JSValue array = JS_HasException(context) ? JS_EXCEPTION : JS_NewArrayFrom(context, count, items);
  release(items);
  return array;
}

/* Most entries come back unchanged and in their place, and then need no converting. */
char **inherited;
static JSValue inherited_strings;

JSValue from_environment(JSContext *context, char **environment) {
  inherited = environment;
  return inherited_strings = from_vector(context, environment);
}

static bool is_inherited(JSContext *context, JSValueConst string, uint32_t index) {
  JSValue original = JS_GetPropertyUint32(context, inherited_strings, index);
  bool same = JS_IsString(original) && JS_VALUE_GET_PTR(original) == JS_VALUE_GET_PTR(string);
  JS_FreeValue(context, original);
  return same;
}

/* For `free_vector`; NULL if memory ran out. */
char **to_vector(JSContext *context, JSValueConst array) {
  int64_t count;
  char **vector = JS_GetLength(context, array, &count) < 0 ? NULL : allocate(((size_t)count + 1) * sizeof *vector);
  if (vector) vector[count] = NULL;
  for (uint32_t index = 0; vector && index < count; index++) {
    JSValue string = JS_GetPropertyUint32(context, array, index);
    vector[index] = is_inherited(context, string, index) ? inherited[index] : to_bytes(context, string, &(size_t){0});
    JS_FreeValue(context, string);
    if (!vector[index]) return free_vector(vector), NULL;
  }
  return vector;
}

void free_vector(char **vector) {
  char **original = inherited;
  for (char **item = vector; item && *item; item++) {
    if (*item != *original) release(*item);
    if (*original) original++;
  }
  release(vector);
}

/* Returns how many there are. */
int to_numbers(JSContext *context, JSValueConst array, int *numbers, int most) {
  int count = 0;
  for (; count < most; count++) {
    JSValue item = JS_GetPropertyUint32(context, array, (uint32_t)count);
    if (!JS_IsNumber(item) || JS_ToInt32(context, &numbers[count], item) < 0) break;
  }
  return count;
}

JSValue checked(const Call *call, long result) {
  return JS_NewInt64(call->context, result < 0 ? -errno : result);
}
