/* The driver's deadlines, which share the one alarm that the kernel gives a process. */
#ifndef SYSTEM_LINK_ALARMS_H
#define SYSTEM_LINK_ALARMS_H

#include "system/wiring.h"

#define NOTICE_ALARM 2

enum alarm { ALARM_OUTPUT, ALARM_UPDATER, ALARM_COUNT };

/* One that is set already keeps its deadline. */
void alarm_set(enum alarm alarm, uint32_t delay_ns);
void alarm_cancel(enum alarm alarm);
/* After NOTICE_ALARM, each one that is due must be cancelled, or the others will not ring. */
bool alarm_is_due(enum alarm alarm);

#endif
