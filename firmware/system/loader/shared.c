/* Segments that are sent once and then shared. Those that no program uses stay until their room is needed. */
#include <string.h>

#include "loader.h"

#define MAX_SHARED 32

static struct shared entries[MAX_SHARED];
static IN_CAP_PAGES struct shared_caps shared_caps[MAX_SHARED];
static uint32_t use_count;

#define FOR_EACH_ENTRY(entry) for (struct shared *entry = entries; entry < entries + MAX_SHARED; entry++)

static void drop(struct shared *entry) {
  bank_destroy(CAP_IN(entry->caps->bank));
  entry->size = 0;
}

static bool drop_oldest(void) {
  struct shared *oldest = NULL;
  FOR_EACH_ENTRY(entry)
    if (entry->size && !entry->users && (!oldest || entry->last_use < oldest->last_use)) oldest = entry;
  if (oldest) drop(oldest);
  return oldest;
}

static uint32_t pages_for(uint32_t tree_offset, uint32_t size) {
  return (PAGE_AFTER(tree_offset + size) - PAGE_OF(tree_offset)) / PAGE_BYTES;
}

static struct shared *make_room(uint32_t pages) {
  struct bank_counts limits;
  bank_get_limits(LOADER_SHARED_BANK, &limits);
  if (pages > limits.pages) return NULL;
  do {
    struct shared *unused = NULL;
    uint32_t wanted = pages;
    FOR_EACH_ENTRY(entry) {
      if (entry->size) wanted += pages_for(entry->tree_offset, entry->size);
      else unused = entry;
    }
    if (unused && wanted <= limits.pages) return unused;
  } while (drop_oldest());
  return NULL;
}

static struct shared *add(const char *digest, const struct segment *segment, uint32_t tree_offset) {
  struct shared *entry = make_room(pages_for(tree_offset, segment->file_bytes));
  if (!entry) return NULL;
  struct shared_caps *caps = &shared_caps[entry - entries];
  if (bank_create(LOADER_SHARED_BANK, CAP_IN(caps->bank)) < 0) return NULL;
  *entry = (struct shared){.size = segment->file_bytes, tree_offset, .caps = caps};
  memcpy(entry->digest, digest, sizeof entry->digest);
  struct supply supply = supply_from(CAP_IN(caps->bank));
  if (coy_segment_create_tree(&supply, segment, CAP_IN(caps->tree)) == 0) return entry;
  drop(entry);
  return NULL;
}

struct shared *shared_acquire(const char digest[LINK_LIMIT_DIGEST_BYTES], const struct segment *segment) {
  uint32_t tree_offset = segment_offset(segment, segment->address);
  struct shared *found = NULL;
  FOR_EACH_ENTRY(entry)
    if (entry->complete && entry->size == segment->file_bytes && entry->tree_offset == tree_offset &&
        memcmp(entry->digest, digest, sizeof entry->digest) == 0)
      found = entry;
  if (!found && !(found = add(digest, segment, tree_offset))) return NULL;
  found->users++;
  found->last_use = ++use_count;
  return found;
}

void shared_release(struct shared *entry) {
  if (--entry->users == 0 && !entry->complete) drop(entry);
}
