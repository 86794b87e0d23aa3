/* The root's own registers and address space. */
#include "root.h"

#define ROOT_CAP(name) CAP_REG(ROOT_CAP_##name)
/* Holds the root's scratch page and then its holdings, just above its stack. */
#define CAP_WINDOW CR(OPEN_REQUESTS)

int raw_allocate(cap_t range, unsigned type, cap_t object) {
  static uint32_t next[OBJECT_TYPE_COUNT];
  uint32_t *oid = &next[type == OBJECT_TYPE_CAP_PAGE ? OBJECT_TYPE_PAGE : type];
  if (*oid == 0) {
    uint32_t total, free;
    TRY_KERNEL(coy_range_get_counts(range, type, &total, &free));
    *oid = total - free;
  }
  return -(int)coy_range_get_cap(range, (*oid)++, type, object);
}

static int map(void *address, unsigned l2size, cap_t page) {
  return -(int)coy_space_set_slot(CAP_WINDOW, ((uint32_t)address - ROOT_STACK_TOP) >> l2size, page);
}

const struct supply raw_supply = {ROOT_STACK_TOP + PAGE_BYTES + offsetof(struct holdings, range) + CAP_AT(0),
                                  raw_allocate, map, (char *)ROOT_STACK_TOP};

int self_init(void) {
  TRY(raw_allocate(ROOT_CAP(RANGE), OBJECT_TYPE_GPT, CAP_WINDOW));
  TRY_KERNEL(coy_space_set_slot(ROOT_CAP(SPACE), ROOT_STACK_TOP >> ROOT_SPACE_L2V, CAP_WINDOW));
  TRY(raw_allocate(ROOT_CAP(RANGE), OBJECT_TYPE_CAP_PAGE, CAP_NEW_PAGE));
  TRY(map(HOLDINGS, PAGE_L2, CAP_NEW_PAGE));

  /* In an order that overwrites no register before it is read. */
  const cap_t moves[][2] = {
      {ROOT_CAP(RANGE), HELD(range)},        {ROOT_CAP(IRQ_CTL), HELD(irq_ctl)}, {ROOT_CAP(SCHED_CTL), HELD(sched_ctl)},
      {ROOT_CAP(SYS_CTL), HELD(sys_ctl)},    {ROOT_CAP(KERN_LOG), HELD(log)},    {ROOT_CAP(BOARD_IO), HELD(board_io)},
      {ROOT_CAP(CHIP_IO), HELD(chip_io)},    {ROOT_CAP(SLEEP), HELD(sleep)},     {ROOT_CAP(SELF), CR(SELF)},
      {ROOT_CAP(REPLY_ENDPOINT), CR(REPLY)}, {ROOT_CAP(DISCRIM), CR(DISCRIM)},
  };
  for (unsigned index = 0; index < COUNT_OF(moves); index++) coy_copy_cap(moves[index][0], moves[index][1]);
  for (unsigned index = ROOT_CAP_REPLY_ENDPOINT; index < ROOT_CAP_FIRST_FREE; index++)
    if (index != CR_DISCRIM) coy_copy_cap(CAP_NULL, CAP_REG(index));

  TRY(coy_reply_endpoint_init(CR(REPLY), CR(SELF)));
  TRY(raw_allocate(HELD(range), OBJECT_TYPE_ENDPOINT, CAP_REQUESTS));
  return adopt_endpoint(CAP_REQUESTS, ENDPOINT_ID_REQUESTS);
}
