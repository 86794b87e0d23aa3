#include <coyotos/defs/boot.h>

#include "root.h"

static void set_stage(uint32_t stage) {
  coy_io_store(HELD(boot_registers), CPLD_BOOT_STAGE - CPLD_RANGE_BOOT_OFFSET, 4, stage);
}

void panic(void) {
  set_stage(BOOT_STAGE_PANIC);
  coy_sys_ctl_halt(HELD(sys_ctl));
  __builtin_trap();
}

static void require(int result, const char *step) {
  if (result == 0) return;
  log_line("panic: cannot %s: %s", step, error_name(result));
  panic();
}

static int check_archive(void) {
  bool valid = archive.magic == ARCHIVE_MAGIC && archive.version == ARCHIVE_VERSION && archive.count >= SERVER_COUNT &&
               archive.count <= ARCHIVE_MAX_ENTRIES;
  return valid ? 0 : -SERVICE_ERROR_BAD_PROGRAM;
}

/* Only the loader can reach the root. */
static int handle(struct request *request) {
  if (request->method != SYSTEM_METHOD_ANNOUNCE_READY) return -EXCEPTION_UNKNOWN_REQUEST;
  log_line("Coyotos system ready");
  set_stage(BOOT_STAGE_RUNNING);
  return 0;
}

_Noreturn void root_start(void) {
  /* With no console yet, a fault is the way to have the kernel report it. */
  if (self_init() < 0) __builtin_trap();
  require(devices_prepare(), "prepare the devices");
  require(check_archive(), "read the system image's archive");
  devices_make_start_block();
  require(watcher_start(), "start the servers' fault handler");
  require(servers_build(), "build the servers");
  require(servers_start(), "start the servers");
  programs_start();
  serve(&(struct server){.handle = handle, programs_collect});
}
