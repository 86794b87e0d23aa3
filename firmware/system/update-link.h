/* What the update agent gets from the root process, beside what every system program gets. */
#ifndef SYSTEM_UPDATE_LINK_H
#define SYSTEM_UPDATE_LINK_H

#include <coyotos.h>
#include <coyotos/defs/system.h>

#include "libc/coyotos/library.h"

/* I/O capabilities. Offsets count from the code flash, GPT0, the CPLD's boot registers and the system SRAM. */
#define CAP_CODE_FLASH CAP_REG(CR_FIRST_FREE)
#define CAP_WATCHDOG CAP_REG(CR_FIRST_FREE + 1)
#define CAP_BOOT_REGISTERS CAP_REG(CR_FIRST_FREE + 2)
#define CAP_SYSTEM_SRAM CAP_REG(CR_FIRST_FREE + 3)
#define CAP_UPDATE_LINK CAP_REG(CR_FIRST_FREE + 4)

/* Fills the registers above. */
static inline void update_take_capabilities(void) {
  coy_space_get_slot(CR(TOOLS), SYSTEM_TOOL_CODE_FLASH, CAP_CODE_FLASH);
  coy_space_get_slot(CR(TOOLS), SYSTEM_TOOL_WATCHDOG, CAP_WATCHDOG);
  coy_space_get_slot(CR(TOOLS), SYSTEM_TOOL_BOOT_REGISTERS, CAP_BOOT_REGISTERS);
  coy_space_get_slot(CR(TOOLS), SYSTEM_TOOL_SYSTEM_SRAM, CAP_SYSTEM_SRAM);
  coy_space_get_slot(CR(TOOLS), SYSTEM_TOOL_UPDATE_LINK, CAP_UPDATE_LINK);
}

/* Waits for an update message and gives the length of its body, which is cut to `capacity`. */
static inline int update_receive(unsigned *type, void *body, size_t capacity) {
  coy_message message = {METHOD(LINK_METHOD_RECEIVE, true), STRING_INTO(body, capacity)};
  TRY(coy_call_waiting(CAP_UPDATE_LINK, &message));
  *type = message.words[1];
  return message.received_length;
}

static inline int update_send(unsigned type, const void *body, size_t length) {
  return CALL(CAP_UPDATE_LINK, METHOD(LINK_METHOD_SEND, type), STRING(body, length));
}

#endif
