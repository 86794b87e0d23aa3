include libc/program.mk wasm-runtime/host.mk

PREBUILT += prebuilt/script-host.elf

$(eval $(call program,prebuilt/script-host.elf,$(wildcard script-host/*.c) $(WASM_RUNTIME) $(WASI)))
