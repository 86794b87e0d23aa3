#include "slot.h"
#include "code_flash.h"
#include "platform.h"
#include "report.h"
#include <coyotos/defs/board.h>

enum { UNMARKED = 0xffff, PART_COUNT = 3 };

/* Programming reports its progress this often. The size divides a block, so that no piece crosses one. */
enum { PIECE_SIZE = 0x8000 };

typedef struct {
  uint32_t offset;
  Span bytes;
} Part;

static uint32_t status_offset(uint32_t slot, uint32_t field) { return slot_offset(slot, SLOT_CONTROL) + field; }

uint32_t slot_generation(uint32_t slot) {
  uint32_t generation = platform_flash_load32(status_offset(slot, SLOT_STATUS_GENERATION));
  return generation == ~platform_flash_load32(status_offset(slot, SLOT_STATUS_COMMIT)) ? generation : 0;
}

/* Generations wrap around, so that no value in the flash can keep a later one from winning. */
uint32_t slot_newest(void) {
  uint32_t a = slot_generation(0), b = slot_generation(1);
  return b != 0 && (a == 0 || (int32_t)(b - a) > 0);
}

bool slot_has_mark(uint32_t slot, uint32_t mark) {
  return platform_flash_load16(status_offset(slot, mark)) != UNMARKED;
}

bool slot_set_mark(uint32_t slot, uint32_t mark) {
  const uint16_t marked = 0;
  return code_flash_program(status_offset(slot, mark), &marked, sizeof marked);
}

/* Half an erase could clear a failed trial's mark and leave the commit standing, so the commit is spoilt first. */
static bool withdraw(uint32_t slot) {
  const uint32_t zeros[2] = {0, 0};
  return slot_generation(slot) == 0 ||
         code_flash_program(status_offset(slot, SLOT_STATUS_GENERATION), zeros, sizeof zeros);
}

static bool commit(uint32_t slot) {
  uint32_t generation = slot_generation(slot_other(slot)) + 1 ?: 1, complement = ~generation;
  report_progress(UPDATE_STEP_COMMIT, 0, 1);
  return code_flash_program(status_offset(slot, SLOT_STATUS_GENERATION), &generation, sizeof generation) &&
         code_flash_program(status_offset(slot, SLOT_STATUS_COMMIT), &complement, sizeof complement);
}

static uint32_t block_count(const Part *part) {
  return (part->offset % CODE_FLASH_BLOCK_SIZE + part->bytes.size - 1) / CODE_FLASH_BLOCK_SIZE + 1;
}

static bool erase_parts(const Part parts[PART_COUNT]) {
  uint32_t done = 0, total = 0;
  for (int i = 0; i < PART_COUNT; i++) total += block_count(&parts[i]);
  for (int i = 0; i < PART_COUNT; i++) {
    uint32_t first = parts[i].offset / CODE_FLASH_BLOCK_SIZE;
    for (uint32_t block = first; block < first + block_count(&parts[i]); block++) {
      if (!code_flash_erase(block * CODE_FLASH_BLOCK_SIZE)) return false;
      report_progress(UPDATE_STEP_ERASE, ++done, total);
    }
  }
  return true;
}

static bool program_parts(const Part parts[PART_COUNT]) {
  uint32_t done = 0, total = 0;
  for (int i = 0; i < PART_COUNT; i++) total += parts[i].bytes.size;
  for (int i = 0; i < PART_COUNT; i++) {
    Span bytes = parts[i].bytes;
    for (uint32_t at = 0; at < bytes.size; at += PIECE_SIZE) {
      uint32_t size = bytes.size - at < PIECE_SIZE ? bytes.size - at : PIECE_SIZE;
      if (!code_flash_program(parts[i].offset + at, bytes.start + at, size)) return false;
      report_progress(UPDATE_STEP_PROGRAM, done += size, total);
    }
  }
  return true;
}

bool slot_write(uint32_t slot, const SlotContents *contents, bool needs_trial) {
  /* The chain shares its block with the status, which is therefore erased even for an empty chain. */
  const Part parts[PART_COUNT] = {
      {slot_offset(slot, SLOT_CHAIN), contents->chain},
      {slot_offset(slot, SLOT_KERNEL), contents->kernel},
      {slot_offset(slot, SLOT_SYSTEM), contents->system},
  };
  return withdraw(slot) && erase_parts(parts) && program_parts(parts) &&
         (needs_trial || slot_set_mark(slot, SLOT_STATUS_CONFIRMED)) && commit(slot);
}
