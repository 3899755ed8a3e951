/* QuickJS speaks UTF-8 to C, so each byte above 127 crosses the boundary as a pair. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

/* A NUL-terminated copy for the caller to free; NULL if memory ran out. */
char *to_bytes(JSContext *context, JSValueConst string, size_t *length) {
  size_t size;
  const char *utf8 = JS_ToCStringLen(context, &size, string);
  char *bytes = utf8 ? malloc(size + 1) : NULL;
  if (bytes) {
    size_t used = 0;
    for (size_t at = 0; at < size; at++) {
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
  size_t wide = 0;
  for (size_t at = 0; at < length; at++) wide += (unsigned char)bytes[at] >> 7;
  if (wide == 0) return JS_NewStringLen(context, bytes, length);

  char *utf8 = malloc(length + wide);
  if (!utf8) return JS_ThrowOutOfMemory(context);
  size_t used = 0;
  for (size_t at = 0; at < length; at++) {
    unsigned char byte = (unsigned char)bytes[at];
    if (byte >= 0x80) utf8[used++] = (char)(0xc0 | byte >> 6);
    utf8[used++] = (char)(byte >= 0x80 ? byte & 0xbf : byte);
  }
  JSValue string = JS_NewStringLen(context, utf8, used);
  free(utf8);
  return string;
}

JSValue from_vector(JSContext *context, char *const *vector) {
  JSValue array = JS_NewArray(context);
  for (uint32_t index = 0; vector[index] && !JS_IsException(array); index++) {
    JSValue item = from_bytes(context, vector[index], strlen(vector[index]));
    if (JS_IsException(item) || JS_SetPropertyUint32(context, array, index, item) < 0) {
      JS_FreeValue(context, array);
      return JS_EXCEPTION;
    }
  }
  return array;
}

/* Points into a block of NUL-terminated strings. The caller frees the vector. */
char **to_vector(char *block, size_t length) {
  size_t count = 0;
  for (size_t at = 0; at < length; at += strlen(block + at) + 1) count++;
  char **vector = calloc(count + 1, sizeof *vector);
  for (size_t index = 0; vector && index < count; index++) {
    vector[index] = block;
    block += strlen(block) + 1;
  }
  return vector;
}

JSValue checked(const Call *call, long result) {
  return JS_NewInt64(call->context, result < 0 ? -errno : result);
}
