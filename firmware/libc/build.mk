PREBUILT += prebuilt/libc.a prebuilt/program.ld

# Otherwise the compiler turns loops into calls of the very functions that they implement.
build/libc/freestanding/%.o: CFLAGS += -fno-tree-loop-distribute-patterns

prebuilt/libc.a: $(call objects,$(wildcard libc/*/*.[cS]))
	rm -f $@
	$(AR) rcsD $@ $^

prebuilt/program.ld: build/libc/program.ld
	cp $< $@
