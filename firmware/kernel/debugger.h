#ifndef KERNEL_DEBUGGER_H
#define KERNEL_DEBUGGER_H

#include <stdint.h>

/* Does nothing. A debugger stops here to see each fault that no memory handler has made good. */
void debugger_notice_fault(uint32_t asid, uint32_t code, uint32_t info);

#endif
