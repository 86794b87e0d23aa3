/* Trees of GPTs with pages for leaves: address spaces, and the contents of segments. */
#ifndef LIBC_COYOTOS_TREE_H
#define LIBC_COYOTOS_TREE_H

#include "library.h"

/* Each level of GPTs translates this many bits. */
#define LEVEL_BITS 4
/* What one GPT of pages covers. */
#define LEAF_L2 (PAGE_L2 + LEVEL_BITS)
#define LEAF_BYTES (1u << LEAF_L2)

/* Where a tree's objects come from, and how its maker reaches into a page. */
struct supply {
  cap_t source;
  int (*allocate)(cap_t source, unsigned object_type, cap_t object);
  /* Puts a page at `window`. */
  int (*map)(void *window, unsigned l2size, cap_t page);
  char *window;
};

/* Makes an empty tree whose offsets reach `last_offset`. */
int coy_tree_create(const struct supply *supply, uint32_t last_offset, cap_t tree);
/* Stores a capability in the slot of 2^l2size bytes at `offset`, adding the GPTs that lead to it. */
int coy_tree_store(const struct supply *supply, cap_t tree, uint32_t offset, unsigned l2size, cap_t cap);
/* Reads the slot of 2^l2size bytes at `offset`. Fails if the tree has no such slot. */
int coy_tree_fetch(cap_t tree, uint32_t offset, unsigned l2size, cap_t cap);
/* Writes bytes, in rising order from call to call. `fresh` says that nothing was written to the first page yet. */
int coy_tree_write(const struct supply *supply, cap_t tree, uint32_t offset, const void *bytes, size_t size,
                   bool fresh);

#endif
