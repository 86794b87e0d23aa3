# The system image packs this. It shares the boot ROM's objects for verifying and installing.
include libc/program.mk
$(eval $(call program,build/updater.elf,$(wildcard updater/*.c verify/*.c update/*.c)))
