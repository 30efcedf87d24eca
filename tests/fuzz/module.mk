check_PROGRAMS += tests/fuzz/test_replay

fuzz_sources = \
	tests/fuzz/agent.c \
	tests/fuzz/daemon_files.c \
	tests/fuzz/dimacs.c \
	tests/fuzz/gains.c \
	tests/fuzz/import.c \
	tests/fuzz/invariants.c tests/fuzz/invariants.h \
	tests/fuzz/matrix.c \
	tests/fuzz/network.c tests/fuzz/network.h \
	tests/fuzz/reader.c tests/fuzz/reader.h \
	tests/fuzz/scenario.c \
	tests/fuzz/shared_air.c \
	tests/fuzz/tamper.c tests/fuzz/tamper.h \
	tests/fuzz/target.c tests/fuzz/target.h \
	tests/fuzz/text.c \
	tests/fuzz/trace.c \
	tests/fuzz/wire.c

tests_fuzz_test_replay_SOURCES = tests/fuzz/test_replay.c $(fuzz_sources)
EXTRA_DIST += tests/fuzz/corpus tests/fuzz/files.dict tests/fuzz/run.sh tests/fuzz/unguided.txt

if FUZZER
noinst_PROGRAMS = tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = tests/fuzz/fuzzer.c $(fuzz_sources)
tests_fuzz_fuzzer_LDFLAGS = -fsanitize=fuzzer
endif
