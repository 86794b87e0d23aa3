/* The Space service, and the places for capabilities that are built on it. */
#include "library.h"

#define FIRST_PLACE (LAYOUT_CAPABILITY_PAGES + PAGE_BYTES)
#define MAX_PLACES 4096

int memory_provide(void *address, size_t size) {
  return CALL(CR(SPACE), METHOD(SPACE_PROVIDE, (uintptr_t)address, size));
}

int memory_map(void *address, unsigned l2size, cap_t memory) {
  return CALL(CR(SPACE), METHOD(SPACE_MAP, (uintptr_t)address, l2size), CAPS(memory));
}

int coy_map_cap_page(uint32_t address, cap_t page) {
  TRY(bank_alloc(OWN_BANK, OBJECT_TYPE_CAP_PAGE, page));
  int result = memory_map((void *)address, PAGE_L2, page);
  if (result < 0) bank_free(OWN_BANK, page);
  return result;
}

static uint16_t freed[MAX_PLACES];
static unsigned freed_count, used_count;

cap_t cap_alloc(void) {
  if (freed_count) return CAP_AT(FIRST_PLACE + freed[--freed_count] * COYOTOS_CAP_SIZE);
  uint32_t address = FIRST_PLACE + used_count * COYOTOS_CAP_SIZE;
  if (used_count == MAX_PLACES) return CAP_NULL;
  if (address % PAGE_BYTES == 0 && coy_map_cap_page(address, CAP_NEW_PAGE) < 0) return CAP_NULL;
  used_count++;
  return CAP_AT(address);
}

void cap_free(cap_t cap) {
  unsigned index = (cap - FIRST_PLACE) / COYOTOS_CAP_SIZE;
  if (index >= used_count || freed_count == used_count) return;
  coy_copy_cap(CAP_NULL, cap);
  freed[freed_count++] = index;
}
