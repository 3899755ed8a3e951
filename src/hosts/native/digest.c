/* The loop of src/launch/base/digest.ts, which would otherwise be the interpreter's longest. */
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

const SystemCall digest_calls[] = {
    {"digest", digest},
    {NULL, NULL},
};
