/* The update code's way to the flash, the link and memory: system calls. */
#include "update/platform.h"
#include "system/update-link.h"
#include <stdlib.h>
#include <unistd.h>

/* A bundle, and copies of the running kernel and system image. */
enum { MAX_ALLOCATIONS = 3 };

static void *allocations[MAX_ALLOCATIONS];
static uint32_t allocation_count;

static uint32_t flash_load(uint32_t offset, uint32_t width) {
  uint32_t value;
  if (coy_io_load(CAP_CODE_FLASH, offset, width, &value)) abort();
  return value;
}

uint16_t platform_flash_load16(uint32_t offset) { return flash_load(offset, 2); }

uint32_t platform_flash_load32(uint32_t offset) { return flash_load(offset, 4); }

void platform_flash_store16(uint32_t offset, uint16_t value) {
  if (coy_io_store(CAP_CODE_FLASH, offset, 2, value)) abort();
}

void platform_wait(uint32_t microseconds) { usleep(microseconds); }

void platform_send(uint32_t type, const uint32_t *words, uint32_t count) {
  update_send(type, words, count * sizeof *words);
}

void *platform_allocate(uint32_t size) {
  return allocation_count < MAX_ALLOCATIONS ? allocations[allocation_count++] = malloc(size) : NULL;
}

void platform_free_all(void) {
  while (allocation_count > 0) free(allocations[--allocation_count]);
}
