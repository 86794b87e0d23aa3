#include "tree.h"

#include <string.h>

static int new_gpt(const struct supply *supply, unsigned l2v, cap_t gpt) {
  TRY(supply->allocate(supply->source, OBJECT_TYPE_GPT, gpt));
  return l2v == PAGE_L2 ? 0 : -(int)coy_gpt_set_l2v(gpt, l2v);
}

int coy_tree_create(const struct supply *supply, uint32_t last_offset, cap_t tree) {
  unsigned l2v = PAGE_L2;
  while (last_offset >> l2v >= COYOTOS_GPT_SLOTS) l2v += LEVEL_BITS;
  return new_gpt(supply, l2v, tree);
}

/* Only the root is ever invoked, so whatever a program has put into the tree cannot hold the caller up. */
int coy_tree_store(const struct supply *supply, cap_t tree, uint32_t offset, unsigned l2size, cap_t cap) {
  coy_result result = coy_space_extended_store(tree, offset, l2size, 0, cap);
  if (result != EXCEPTION_NO_SUCH_SLOT) return -(int)result;

  uint32_t l2slot, restrictions;
  TRY_KERNEL(coy_space_extended_fetch(tree, offset, l2size, &l2slot, &restrictions, CAP_NULL));
  if (l2slot >= 32) return -EXCEPTION_NO_SUCH_SLOT;
  for (; l2slot >= l2size + LEVEL_BITS; l2slot -= LEVEL_BITS) {
    TRY(new_gpt(supply, l2slot - LEVEL_BITS, CAP_NEW_GPT));
    TRY_KERNEL(coy_space_extended_store(tree, offset & -(1u << l2slot), l2slot, 0, CAP_NEW_GPT));
  }
  return -(int)coy_space_extended_store(tree, offset, l2size, 0, cap);
}

int coy_tree_fetch(cap_t tree, uint32_t offset, unsigned l2size, cap_t cap) {
  uint32_t l2slot, restrictions;
  TRY_KERNEL(coy_space_extended_fetch(tree, offset, l2size, &l2slot, &restrictions, cap));
  return l2slot == l2size ? 0 : -EXCEPTION_NO_SUCH_SLOT;
}

int coy_tree_write(const struct supply *supply, cap_t tree, uint32_t offset, const void *bytes, size_t size,
                   bool fresh) {
  for (const char *next = bytes; size;) {
    size_t within = offset % PAGE_BYTES, part = MIN(size, PAGE_BYTES - within);
    if (fresh || within == 0) {
      TRY(supply->allocate(supply->source, OBJECT_TYPE_PAGE, CAP_NEW_PAGE));
      TRY(coy_tree_store(supply, tree, PAGE_OF(offset), PAGE_L2, CAP_NEW_PAGE));
    } else {
      TRY(coy_tree_fetch(tree, PAGE_OF(offset), PAGE_L2, CAP_NEW_PAGE));
    }
    TRY(supply->map(supply->window, PAGE_L2, CAP_NEW_PAGE));
    memcpy(supply->window + within, next, part);
    offset += part;
    next += part;
    size -= part;
  }
  return 0;
}
