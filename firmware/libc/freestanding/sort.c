/* qsort is a quicksort that turns to heapsort where its partitions come out lopsided, so it is O(n log n). */
#include <stdint.h>
#include <stdlib.h>

#define SHORT_RUN 8

struct order {
  size_t size;
  int (*compare)(const void *, const void *);
};

typedef uint32_t __attribute__((may_alias, aligned(1))) loose_word;

static void swap(char *a, char *b, size_t size) {
  for (; size >= 4; size -= 4, a += 4, b += 4) {
    uint32_t word = *(loose_word *)a;
    *(loose_word *)a = *(loose_word *)b;
    *(loose_word *)b = word;
  }
  for (; size; size--) {
    char byte = *a;
    *a++ = *b;
    *b++ = byte;
  }
}

static void sift_down(char *items, size_t parent, size_t count, const struct order *order) {
  size_t size = order->size;
  for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
    if (child + 1 < count && order->compare(items + child * size, items + (child + 1) * size) < 0) child++;
    if (order->compare(items + parent * size, items + child * size) >= 0) return;
    swap(items + parent * size, items + child * size, size);
  }
}

static void heap_sort(char *items, size_t count, const struct order *order) {
  for (size_t parent = count / 2; parent--;) sift_down(items, parent, count, order);
  while (--count) {
    swap(items, items + count * order->size, order->size);
    sift_down(items, 0, count, order);
  }
}

static void insertion_sort(char *items, size_t count, const struct order *order) {
  size_t size = order->size;
  for (size_t index = 1; index < count; index++)
    for (char *at = items + index * size; at > items && order->compare(at - size, at) > 0; at -= size)
      swap(at - size, at, size);
}

/* Partitions around the middle item and gives the place where that item ends up. */
static size_t partition(char *items, size_t count, const struct order *order) {
  size_t size = order->size;
  char *last = items + (count - 1) * size, *low = items, *high = last + size;
  swap(items, items + count / 2 * size, size);
  for (;;) {
    do low += size;
    while (low < last && order->compare(low, items) < 0);
    do high -= size;
    while (high > items && order->compare(high, items) > 0);
    if (low >= high) break;
    swap(low, high, size);
  }
  swap(items, high, size);
  return (high - items) / size;
}

static void sort(char *items, size_t count, unsigned depth_left, const struct order *order) {
  for (; count > SHORT_RUN; depth_left--) {
    if (depth_left == 0) return heap_sort(items, count, order);
    size_t pivot = partition(items, count, order);
    sort(items + (pivot + 1) * order->size, count - pivot - 1, depth_left - 1, order);
    count = pivot;
  }
  insertion_sort(items, count, order);
}

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  unsigned depth = 0;
  for (size_t rest = count; rest; rest >>= 1) depth += 2;
  if (size) sort(items, count, depth, &(struct order){size, compare});
}

void *bsearch(const void *key, const void *items, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = low + (high - low) / 2;
    const char *item = (const char *)items + middle * size;
    int order = compare(key, item);
    if (order == 0) return (void *)item;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}
