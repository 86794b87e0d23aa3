/* The name service. Each owner has names of its own, and sees of another's only those that were shared. */
#include <string.h>

#include "system/wiring.h"

#define OWNER_COUNT (SYSTEM_NAMES_SLOT + 1)
#define SEPARATOR '/'

struct text {
  uint8_t length;
  char bytes[PROGRAM_LIMIT_MAX_NAME_BYTES];
};
_Static_assert(LINK_LIMIT_OWNER_BYTES <= PROGRAM_LIMIT_MAX_NAME_BYTES, "an owner's name must fit a text");

static struct owner {
  uint32_t ticket;
  struct text name;
  unsigned count;
  struct name {
    struct text text;
    bool shared;
  } names[PROGRAM_LIMIT_MAX_NAMES];
} owners[OWNER_COUNT];
static IN_CAP_PAGES cap_slot entries[OWNER_COUNT][PROGRAM_LIMIT_MAX_NAMES];
static char received[LINK_LIMIT_OWNER_BYTES + 1 + PROGRAM_LIMIT_MAX_NAME_BYTES];

static void set_text(struct text *text, size_t length) { memcpy(text->bytes, received, text->length = length); }

static bool equals(const struct text *text, const char *bytes, size_t length) {
  return text->length == length && memcmp(text->bytes, bytes, length) == 0;
}

static cap_t entry_of(const struct owner *owner, unsigned index) { return CAP_IN(entries[owner - owners][index]); }

/* A name lasts as long as its entry capability. */
static bool is_live(const struct owner *owner, unsigned index) {
  return is_class(entry_of(owner, index), CAP_CLASS_ENTRY);
}

static int find(const struct owner *owner, const char *bytes, size_t length) {
  for (unsigned index = 0; index < owner->count; index++)
    if (equals(&owner->names[index].text, bytes, length) && is_live(owner, index)) return index;
  return -SERVICE_ERROR_NO_SUCH_NAME;
}

static int register_name(const struct request *request, struct owner *owner) {
  size_t length = request->length;
  if (length > PROGRAM_LIMIT_MAX_NAME_BYTES) return -SERVICE_ERROR_LIMIT_REACHED;
  if (length == 0 || memchr(received, SEPARATOR, length) || !is_class(request->caps[0], CAP_CLASS_ENTRY))
    return -EXCEPTION_REQUEST_ERROR;
  if (find(owner, received, length) >= 0) return -SERVICE_ERROR_NAME_TAKEN;
  unsigned index = 0;
  while (index < owner->count && is_live(owner, index)) index++;
  if (index == PROGRAM_LIMIT_MAX_NAMES) return -SERVICE_ERROR_LIMIT_REACHED;
  owner->count = MAX(owner->count, index + 1);
  set_text(&owner->names[index].text, length);
  owner->names[index].shared = request->words[0];
  coy_copy_cap(request->caps[0], entry_of(owner, index));
  return 0;
}

static const struct owner *owner_called(size_t length) {
  for (const struct owner *owner = owners; owner < owners + OWNER_COUNT; owner++)
    if (length && equals(&owner->name, received, length)) return owner;
  return NULL;
}

/* Another owner's private name gets the same answer as one that does not exist. */
static int look_up(struct request *request, const struct owner *asker) {
  if (request->truncated) return -SERVICE_ERROR_LIMIT_REACHED;
  size_t start = request->length;
  while (start && received[start - 1] != SEPARATOR) start--;
  const struct owner *owner = start ? owner_called(start - 1) : asker;
  if (!owner) return -SERVICE_ERROR_NO_SUCH_NAME;
  unsigned index = TRY(find(owner, received + start, request->length - start));
  if (owner != asker && !owner->names[index].shared) return -SERVICE_ERROR_NO_SUCH_NAME;
  return answer_cap(request, entry_of(owner, index));
}

static int open_names(struct request *request) {
  struct owner *owner = &owners[request->words[0]];
  owner->ticket = next_ticket(owner->ticket, request->words[0]);
  owner->count = 0;
  set_text(&owner->name, request->length);
  return answer_entry(request, owner->ticket);
}

static int handle(struct request *request) {
  if (request->payload == CLIENT_SYSTEM)
    return request->method == SYSTEM_METHOD_OPEN_NAMES ? open_names(request) : -EXCEPTION_UNKNOWN_REQUEST;
  struct owner *owner = &owners[TICKET_SLOT(request->payload)];
  if (owner->ticket != request->payload) return -EXCEPTION_INVALID_CAP;
  switch (request->method) {
    case NAMES_REGISTER: return register_name(request, owner);
    case NAMES_LOOK_UP: return look_up(request, owner);
    default: return -EXCEPTION_UNKNOWN_REQUEST;
  }
}

int main(void) { serve(&(struct server){handle, .buffer = received, sizeof received}); }
