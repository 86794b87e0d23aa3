# $(eval $(call program,prebuilt/NAME.elf,SOURCES)) links a Coyotos program with the C library.
define program
$(1): $(call objects,$(2)) prebuilt/libc.a prebuilt/program.ld
	@mkdir -p $$(@D)
	$$(CC) $$(LDFLAGS) -Wl,--nmagic -T prebuilt/program.ld $$(filter %.o,$$^) prebuilt/libc.a -o $$@
endef
