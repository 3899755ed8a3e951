/* The loops over long texts, which would otherwise be the interpreter's longest. src/launch/base has them in TypeScript too. */
#include <stdint.h>
#include <string.h>

#include "dtoa.h"
#include "host.h"

/* Only JSON.parse calls this. The C library's own would touch two more pages of stack. */
double strtod(const char *restrict text, char **restrict end) {
  return js_atod(text, (const char **)end, 10, 0, &(JSATODTempMem){0});
}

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

/* The parts of a spelling. */
enum { BEFORE, BETWEEN, AFTER, ESCAPED };

/* Entries by name, in a hash table that is at most half full. */
typedef struct {
  const char **slots;
  size_t size;
} Table;

static const char **slot_for(Table table, const char *name, size_t length) {
  size_t at = 0;
  for (size_t index = 0; index < length; index++) at = at * 131 + (unsigned char)name[index];
  for (at = at * 2654435761u >> 8;; at++) {
    const char **slot = &table.slots[at & (table.size - 1)];
    if (!*slot || (strncmp(*slot, name, length) == 0 && (*slot)[length] == '=')) return slot;
  }
}

/* NULL for an entry without a name. */
static const char **slot_of_entry(Table table, const char *entry) {
  const char *equals = strchr(entry, '=');
  return equals && equals > entry ? slot_for(table, entry, (size_t)(equals - entry)) : NULL;
}

/* Moves `*at` past `part`, if that stands there. */
static bool skip(const char **at, const char *end, const char *part) {
  while (*part && *at < end && **at == *part) ++*at, part++;
  return !*part;
}

/* The slot of the entry that this line repeats, if there is one. */
static const char **slot_of_line(Table table, char **spelling, const char *line, const char *end) {
  const char *at = skip(&line, end, spelling[BEFORE]) ? memchr(line, '=', (size_t)(end - line)) : NULL;
  if (!at || memchr(line, '\0', (size_t)(at - line))) return NULL;
  const char **slot = slot_for(table, line, (size_t)(at - line));
  const char *value = *slot ? *slot + (at - line) + 1 : NULL;
  if (!value) return NULL;
  for (const char *escaped = spelling[ESCAPED]; *escaped; escaped++) {
    if (strchr(value, *escaped)) return NULL;
  }
  return skip(&at, end, spelling[BETWEEN]) && skip(&at, end, value) && skip(&at, end, spelling[AFTER]) && at == end ? slot : NULL;
}

/* `is_matched` has a flag for each slot. The unmatched lines move to the front of the call's copy of the listing. */
static JSValue match_lines(const Call *call, char **spelling, char **entries, Table table, bool *is_matched) {
  for (char **entry = entries; *entry; entry++) {
    const char **slot = slot_of_entry(table, *entry);
    if (slot && !*slot) *slot = *entry;
  }
  char *listing = call->text[0], *kept = listing, *limit = listing + call->length[0];
  for (char *line = listing, *end; (end = memchr(line, call->text[1][0], (size_t)(limit - line))); line = end + 1) {
    const char **slot = slot_of_line(table, spelling, line, end);
    if (slot && !is_matched[slot - table.slots]) is_matched[slot - table.slots] = true;
    else kept = (char *)memmove(kept, line, (size_t)(end + 1 - line)) + (end + 1 - line);
  }
  JSContext *context = call->context;
  JSValue result[] = {from_bytes(context, listing, (size_t)(kept - listing)), JS_NewArray(context)};
  for (uint32_t count = 0; *entries; entries++) {
    const char **slot = slot_of_entry(table, *entries);
    if (!slot || *slot != *entries || is_matched[slot - table.slots]) continue;
    JS_SetPropertyUint32(context, result[1], count++, from_bytes(context, *entries, strcspn(*entries, "=")));
  }
  return JS_HasException(context) ? JS_EXCEPTION : JS_NewArrayFrom(context, 2, result);
}

static JSValue match_listing(const Call *call) {
  char **spelling = to_vector(call->context, call->value[2]), **entries = to_vector(call->context, call->value[3]);
  Table table = {.size = 2};
  for (size_t count = 1; entries && entries[count - 1]; count++) table.size *= 2 * count > table.size ? 2 : 1;
  size_t bytes = table.size * (sizeof *table.slots + sizeof(bool));
  table.slots = spelling && entries ? allocate(bytes) : NULL;
  if (table.slots) memset(table.slots, 0, bytes);
  JSValue result = table.slots ? match_lines(call, spelling, entries, table, (bool *)(table.slots + table.size))
                               : JS_ThrowOutOfMemory(call->context);
  release(table.slots);
  free_vector(spelling);
  free_vector(entries);
  return result;
}

const SystemCall text_calls[] = {
    {"matchListing", match_listing},
    {"digest", digest},
    {"includes", includes},
    {NULL, NULL},
};
