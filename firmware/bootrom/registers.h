#ifndef BOOTROM_REGISTERS_H
#define BOOTROM_REGISTERS_H

#include <coyotos/defs/board.h>
#include <coyotos/defs/mcf5485.h>
#include <stdint.h>

#define REGISTER(type, address) (*(volatile type *)(address))
#define ON_CHIP(type, unit, offset) REGISTER(type, MEMORY_MAP_MBAR_BASE + (unit) + (offset))
#define CPLD(offset) REGISTER(uint32_t, MEMORY_MAP_CPLD_BASE + (offset))

#endif
