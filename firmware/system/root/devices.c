/* Cuts the kernel's two I/O capabilities, and the pages of device memory, into the pieces that are handed on. */
#include <coyotos/defs/mcf5485.h>

#include "root.h"
#include "libc/time/units.h"

#define CPLD(offset) (MEMORY_MAP_CPLD_BASE + (offset))
#define CPLD_RANGE(name) CPLD(CPLD_RANGE_##name##_OFFSET), CPLD_RANGE_##name##_SIZE

static int narrow_board(uint32_t address, uint32_t size, uint32_t restrictions, cap_t part) {
  return -(int)coy_io_narrow(HELD(board_io), address - ROOT_IO_BOARD_BASE, size, restrictions, part);
}

static int map_device(cap_t tree, uint32_t offset, uint32_t address, uint32_t size) {
  for (uint32_t done = 0; done < size; done += PAGE_BYTES) {
    TRY_KERNEL(coy_range_get_cap(HELD(range), COY_DEVICE_OID(address + done), OBJECT_TYPE_PAGE, CAP_NEW_PAGE));
    TRY_KERNEL(coy_memory_reduce(CAP_NEW_PAGE, RESTRICTION_NO_EXECUTE, CAP_NEW_PAGE));
    TRY(coy_tree_store(&raw_supply, tree, offset + done, PAGE_L2, CAP_NEW_PAGE));
  }
  return 0;
}

int devices_map_link_sram(cap_t space) {
  return map_device(space, LINK_SRAM_ADDRESS, MEMORY_MAP_LINK_BASE, MEMORY_MAP_LINK_SIZE);
}

static int inherit(unsigned slot, cap_t cap) { return -(int)coy_space_set_slot(HELD(environment), slot, cap); }

static int prepare_environment(void) {
  TRY(raw_allocate(HELD(range), OBJECT_TYPE_GPT, HELD(environment)));
  TRY(inherit(ENVIRONMENT_SLOT(SLEEP), HELD(sleep)));
  TRY(inherit(ENVIRONMENT_SLOT(DISCRIM), CR(DISCRIM)));
  TRY(narrow_board(CPLD_RANGE(LEDS), 0, CAP_WORK));
  TRY(inherit(ENVIRONMENT_SLOT(LEDS), CAP_WORK));
  TRY(narrow_board(CPLD(CPLD_BUTTONS), 4, RESTRICTION_READ_ONLY, CAP_WORK));
  TRY(inherit(ENVIRONMENT_SLOT(BUTTONS), CAP_WORK));
  TRY(narrow_board(MEMORY_MAP_LCD_BASE + LCD_REGISTERS_OFFSET, LCD_REGISTERS_SIZE, 0, CAP_WORK));
  TRY(inherit(ENVIRONMENT_SLOT(LCD), CAP_WORK));
  TRY(coy_tree_create(&raw_supply, (1u << FRAME_BUFFER_L2) - 1, CAP_WORK));
  TRY(map_device(CAP_WORK, 0, MEMORY_MAP_LCD_BASE + LCD_FRAME_OFFSET, LCD_MEMORY_SIZE));
  return inherit(ENVIRONMENT_SLOT(FRAME_BUFFER), CAP_WORK);
}

static int prepare_hidden_frame(void) {
  TRY(coy_tree_create(&raw_supply, (1u << FRAME_BUFFER_L2) - 1, HELD(hidden_frame)));
  for (uint32_t offset = 0; offset < LCD_MEMORY_SIZE; offset += PAGE_BYTES) {
    TRY(raw_allocate(HELD(range), OBJECT_TYPE_PAGE, CAP_NEW_PAGE));
    TRY(coy_tree_store(&raw_supply, HELD(hidden_frame), offset, PAGE_L2, CAP_NEW_PAGE));
  }
  return 0;
}

static int prepare_tools(void) {
  TRY(narrow_board(MEMORY_MAP_CODE_FLASH_BASE, MEMORY_MAP_CODE_FLASH_SIZE, 0, HELD(tools[SYSTEM_TOOL_CODE_FLASH])));
  TRY(narrow_board(CPLD_RANGE(BOOT), RESTRICTION_READ_ONLY, HELD(tools[SYSTEM_TOOL_BOOT_REGISTERS])));
  TRY_KERNEL(coy_io_narrow(HELD(chip_io), MBAR_GPT0, MBAR_GPT1 - MBAR_GPT0, 0, HELD(tools[SYSTEM_TOOL_WATCHDOG])));
  return -(int)coy_io_narrow(HELD(chip_io), MBAR_SYSTEM_SRAM, MBAR_SYSTEM_SRAM_SIZE, RESTRICTION_READ_ONLY,
                             HELD(tools[SYSTEM_TOOL_SYSTEM_SRAM]));
}

static int prepare_drivers(void) {
  static const uint8_t sources[] = DRIVERS_SOURCES;
  TRY(narrow_board(MEMORY_MAP_PARTS_BASE, MEMORY_MAP_PARTS_SIZE, 0, HELD(parts)));
  TRY_KERNEL(coy_io_narrow(HELD(chip_io), MBAR_PSC1, MBAR_FEC0 - MBAR_PSC1, 0, HELD(buses)));
  TRY_KERNEL(coy_io_narrow(HELD(chip_io), MBAR_GPIO, MBAR_PCI - MBAR_GPIO, 0, HELD(gpio)));
  TRY_KERNEL(coy_io_narrow(HELD(chip_io), MBAR_EPORT, EPORT_EPFR + 1, 0, HELD(edge_port)));
  TRY(raw_allocate(HELD(range), OBJECT_TYPE_GPT, HELD(driver_irqs)));
  for (unsigned slot = 0; slot < COUNT_OF(sources); slot++) {
    TRY_KERNEL(coy_irq_ctl_get_irq_wait(HELD(irq_ctl), sources[slot], CAP_WORK));
    TRY_KERNEL(coy_space_set_slot(HELD(driver_irqs), slot, CAP_WORK));
  }
  return 0;
}

int devices_prepare(void) {
  TRY(narrow_board(CPLD_RANGE(BOOT), 0, HELD(boot_registers)));
  TRY(narrow_board(CPLD_RANGE(LINK), 0, HELD(link_registers)));
  TRY(narrow_board(CPLD_RANGE(BUTTONS), 0, HELD(button_registers)));
  TRY_KERNEL(coy_irq_ctl_get_irq_wait(HELD(irq_ctl), BOARD_IRQ_LINK_PIN, HELD(link_irq)));
  TRY_KERNEL(coy_irq_ctl_get_irq_wait(HELD(irq_ctl), BOARD_IRQ_BUTTONS_PIN, HELD(button_irq)));
  TRY(prepare_tools());
  TRY(prepare_drivers());
  TRY(prepare_hidden_frame());
  return prepare_environment();
}

static uint32_t read_cpld(uint32_t offset) {
  uint32_t value;
  coy_io_load(HELD(board_io), CPLD(offset) - ROOT_IO_BOARD_BASE, 4, &value);
  return value;
}

/* Every other start block descends from this one. */
void devices_make_start_block(void) {
  static struct start_block block;
  for (unsigned index = 0; index < COUNT_OF(block.seed); index++) block.seed[index] = read_cpld(CPLD_RANDOM);
  uint64_t seconds = read_cpld(CPLD_TIME_SECONDS) + read_cpld(CPLD_UPTIME_SECONDS);
  block.epoch_ns = (seconds * 1000 + read_cpld(CPLD_TIME_MILLISECONDS)) * NS_PER_MS;
  coy_start_block = &block;
}
