/* The loops over long texts, which would otherwise be the interpreter's longest. src/launch/base has them in TypeScript too. */
#include <string.h>

#include "host.h"

enum { DIGITS = 7, BASE = 36 };

static void spell(uint32_t number, char *digits) {
  for (int at = DIGITS - 1; at >= 0; at--, number /= BASE) digits[at] = "0123456789abcdefghijklmnopqrstuvwxyz"[number % BASE];
}

static JSValue digest(const Call *call) {
  uint32_t low = (uint32_t)call->length[0], high = 0x2545f491;
  for (size_t at = 0; at < call->length[0]; at++) {
    low = low * 1000003 + (unsigned char)call->text[0][at];
    high = (high ^ high >> 15 ^ low) * 2097143;
  }
  char digits[2 * DIGITS];
  spell(low, digits);
  spell(high, digits + DIGITS);
  return JS_NewStringLen(call->context, digits, sizeof digits);
}

static JSValue includes(const Call *call) {
  return JS_NewBool(call->context, memmem(call->text[0], call->length[0], call->text[1], call->length[1]) != NULL);
}

const SystemCall text_calls[] = {
    {"digest", digest},
    {"includes", includes},
    {NULL, NULL},
};
