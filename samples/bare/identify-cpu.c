/* The design note (section 2) knows no way to identify the CPU model. There are two: the core
 * describes itself in D0 and D1 at reset, and the SIU's JTAGID register names the part. */
#include "bare.h"

extern uint32_t d0_at_reset, d1_at_reset;

static uint32_t field(uint32_t word, int lowest_bit, int bits) { return word >> lowest_bit & ((1 << bits) - 1); }

static void print_core(uint32_t d0) {
  static const char *const units[] = {" MMU", " FPU", " EMAC", " DIV", " MAC"};
  const int first_unit_bit = 11;

  print(field(d0, 24, 8) == 0xcf ? "core: ColdFire V" : "core: unknown V");
  print_number(field(d0, 20, 4), 10);
  print(", ISA_");
  put_character('A' + field(d0, 4, 4));
  print(", with");
  for (unsigned unit = 0; unit < sizeof units / sizeof *units; unit++)
    if (field(d0, first_unit_bit + unit, 1)) print(units[unit]);
  print("\n");
}

static void print_size(const char *name, uint32_t code) {
  print(name);
  print_number(code ? (256 << code) / 1024 : 0, 10);
  print(" KiB\n");
}

static const char *part_name(uint32_t jtag_id) {
  switch (jtag_id & ~JTAG_ID_REVISION) {
    case JTAG_ID_MCF5485: return "MCF5485";
    case JTAG_ID_MCF5475: return "MCF5475";
    default: return "unknown";
  }
}

int main(void) {
  print_core(d0_at_reset);
  print_size("instruction cache: ", field(d1_at_reset, 24, 4));
  print_size("data cache: ", field(d1_at_reset, 8, 4));
  print_size("SRAM0: ", field(d1_at_reset, 20, 4));
  print_size("SRAM1: ", field(d1_at_reset, 4, 4));
  print("part: ");
  print(part_name(REGISTER(uint32_t, MBAR + MBAR_SIU + SIU_JTAGID)));
  print("\n");
  return 0;
}
