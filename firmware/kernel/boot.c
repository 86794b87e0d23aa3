/* Starts the kernel, and builds the root process from the head of the system image. */
#include "kernel/arch/board.h"
#include "kernel/irq.h"
#include "kernel/pools.h"
#include "kernel/schedule.h"
#include "kernel/space/translation.h"
#include <coyotos/defs/boot.h>
#include <coyotos/defs/coyotos-boot.h>

#define HEADER(field) (*(const uint32_t *)(SYSTEM_IMAGE_LOAD_ADDRESS + SYSTEM_HEADER_##field))
#define GPT_INDEX_BITS 4
/* The GPT in slot 0 of the root's top GPT: the smallest to cover 2^ROOT_SPACE_L2V bytes. */
#define LOW_SPACE_L2V (PAGE_BITS + 3 * GPT_INDEX_BITS)

static const uint8_t services[] = {
    [ROOT_CAP_RANGE] = CAP_TYPE_RANGE,       [ROOT_CAP_DISCRIM] = CAP_TYPE_DISCRIM,
    [ROOT_CAP_CAP_BITS] = CAP_TYPE_CAP_BITS, [ROOT_CAP_SLEEP] = CAP_TYPE_SLEEP,
    [ROOT_CAP_IRQ_CTL] = CAP_TYPE_IRQ_CTL,   [ROOT_CAP_SCHED_CTL] = CAP_TYPE_SCHED_CTL,
    [ROOT_CAP_SYS_CTL] = CAP_TYPE_SYS_CTL,   [ROOT_CAP_KERN_LOG] = CAP_TYPE_KERN_LOG,
};

static void check_system_image(void) {
  if (HEADER(MAGIC) != SYSTEM_IMAGE_MAGIC) panic("no system image: it starts with", HEADER(MAGIC));
  if (HEADER(VERSION) != SYSTEM_IMAGE_VERSION) panic("unknown system image version", HEADER(VERSION));
  uint32_t code = HEADER(CODE_SIZE), data = HEADER(DATA_SIZE), bss = HEADER(BSS_SIZE);
  if (code % PAGE_SIZE || code > SYSTEM_IMAGE_MAX_SIZE) panic("bad root code size", code);
  if (data % PAGE_SIZE || data > SYSTEM_IMAGE_MAX_SIZE - code) panic("bad root data size", data);
  if (bss % PAGE_SIZE || bss > ROOT_MAX_BSS_SIZE) panic("bad root bss size", bss);
}

static struct object *next_free(uint32_t type) { return object_find(type, pool_of(type)->used); }

static void allocate(struct cap *cap, uint32_t type) {
  struct object *object = next_free(type);
  object_allocate(object, type);
  cap_make_full(cap, object);
}

static struct gpt *gpt_in(struct cap *slot, uint32_t l2v) {
  if (!slot->type) {
    allocate(slot, OBJECT_TYPE_GPT);
    slot->gpt->l2v = l2v;
  }
  return slot->gpt;
}

static struct cap *page_slot(struct cap *space, uint32_t address) {
  struct cap *slot = gpt_in(space, ROOT_SPACE_L2V)->slots;
  for (uint32_t l2v = LOW_SPACE_L2V; l2v >= PAGE_BITS; l2v -= GPT_INDEX_BITS)
    slot = &gpt_in(slot, l2v)->slots[(address >> l2v) % COYOTOS_GPT_SLOTS];
  return slot;
}

static void map_image(struct cap *space, uint32_t address, uint32_t from, uint32_t size, uint32_t restrictions) {
  for (uint32_t offset = from; offset < from + size; offset += PAGE_SIZE) {
    struct cap *slot = page_slot(space, address + offset);
    cap_make_full(slot, object_find(OBJECT_TYPE_PAGE, offset / PAGE_SIZE));
    slot->restrictions = restrictions;
  }
}

static void map_zeros(struct cap *space, uint32_t address, uint32_t size) {
  for (uint32_t offset = 0; offset < size; offset += PAGE_SIZE) {
    struct cap *slot = page_slot(space, address + offset);
    allocate(slot, OBJECT_TYPE_PAGE);
    slot->restrictions = RESTRICTION_NO_EXECUTE;
  }
}

static void build_space(struct cap *space) {
  uint32_t code = HEADER(CODE_SIZE), data = HEADER(DATA_SIZE);
  for (uint32_t i = 0; i < SYSTEM_IMAGE_MAX_SIZE / PAGE_SIZE; i++)
    page_adopt((struct frame *)next_free(OBJECT_TYPE_PAGE));
  map_image(space, ROOT_IMAGE_ADDRESS, 0, SYSTEM_IMAGE_MAX_SIZE, RESTRICTION_READ_ONLY | RESTRICTION_NO_EXECUTE);
  map_image(space, ROOT_CODE_ADDRESS, 0, code, RESTRICTION_READ_ONLY);
  map_image(space, ROOT_CODE_ADDRESS, code, data, RESTRICTION_NO_EXECUTE);
  map_zeros(space, ROOT_CODE_ADDRESS + code + data, HEADER(BSS_SIZE));
  map_zeros(space, ROOT_STACK_TOP - ROOT_STACK_SIZE, ROOT_STACK_SIZE);
}

static void make_io(struct cap *io, uint32_t base, uint32_t length) {
  cap_make_simple(io, CAP_TYPE_IO, length);
  io->base = base;
}

static void grant_capabilities(struct cap *registers) {
  for (unsigned i = 0; i < COUNT_OF(services); i++) {
    if (services[i]) cap_make_simple(&registers[i], services[i], 0);
  }
  make_io(&registers[ROOT_CAP_BOARD_IO], ROOT_IO_BOARD_BASE, ROOT_IO_BOARD_SIZE);
  make_io(&registers[ROOT_CAP_CHIP_IO], MEMORY_MAP_MBAR_BASE, ROOT_IO_CHIP_SIZE);
  allocate(&registers[ROOT_CAP_REPLY_ENDPOINT], OBJECT_TYPE_ENDPOINT);
  struct endpoint *reply = registers[ROOT_CAP_REPLY_ENDPOINT].endpoint;
  reply->recipient = registers[ROOT_CAP_SELF];
  reply->payload_match = true;
}

static void start_root(void) {
  struct cap self, schedule;
  allocate(&self, OBJECT_TYPE_PROCESS);
  struct process *root = self.process;
  root->registers[ROOT_CAP_SELF] = self;
  grant_capabilities(root->registers);
  build_space(&root->registers[ROOT_CAP_SPACE]);
  process_set_slot(root, PROCESS_SLOT_ADDRESS_SPACE, &root->registers[ROOT_CAP_SPACE]);
  cap_make_simple(&schedule, CAP_TYPE_SCHEDULE, 0);
  process_set_slot(root, PROCESS_SLOT_SCHEDULE, &schedule);
  root->pc = HEADER(ENTRY);
  root->a[7] = ROOT_STACK_TOP;
  process_start(root);
}

struct process *kernel_main(void) {
  irq_init();
  board_init();
  cpld_write(CPLD_BOOT_STAGE, BOOT_STAGE_KERNEL);
  console_init();
  check_system_image();
  translation_init(HEADER(OPTIONS) ? HEADER(OPTIONS) : cpld_read(CPLD_SWITCHES));
  console_print("Coyotos kernel, translation by ");
  console_print(translation.name);
  console_print("\n");
  pools_init();
  schedule_init();
  clock_init();
  start_root();
  cpld_write(CPLD_BOOT_STAGE, BOOT_STAGE_SYSTEM);
  return dispatch();
}
