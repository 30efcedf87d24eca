# One non-recursive build. Each module.mk lists its own folder's sources, and includes those below it.

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) -I$(builddir) $(DEPS_CFLAGS) $(WORKBENCH_CFLAGS)
# Fused multiply-add is off so that x86 and ARM agents round radio thresholds alike.
AM_CFLAGS = -std=c11 -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wvla \
	-Wformat=2 -Wstrict-prototypes -Wmissing-prototypes -Wundef $(CHECK_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed

# A layer may use only those after it.
noinst_LIBRARIES = libworkbench.a libemulator.a libnode.a libprotocol.a libsolvers.a libradio.a \
	libcommon.a
libworkbench_a_SOURCES =
libemulator_a_SOURCES =
libnode_a_SOURCES =
nodist_libnode_a_SOURCES =
libprotocol_a_SOURCES =
nodist_libprotocol_a_SOURCES =
libsolvers_a_SOURCES =
libradio_a_SOURCES =
libcommon_a_SOURCES =
LAYERS = $(noinst_LIBRARIES)
PRODUCT_LIBS = $(DEPS_LIBS) $(LPSOLVE_LIBS) $(WORKBENCH_LIBS)

bin_PROGRAMS =
protos =
BUILT_SOURCES = $(nodist_libprotocol_a_SOURCES) $(nodist_libnode_a_SOURCES)
CLEANFILES = $(BUILT_SOURCES) $(EXTRA_PROGRAMS)
EXTRA_DIST = README.md build.sh docs examples $(protos)

# The manual and the examples are installed as they stand.
install-data-local:
	cd $(srcdir) && find README.md docs examples -type f ! -name '*.pyc' ! -name '*.key' | \
		while read -r file; do \
			$(MKDIR_P) "$(DESTDIR)$(docdir)/$$(dirname "$$file")" && \
			$(INSTALL) -m "$$(head -n 1 "$$file" | grep -q '^#!' && echo 755 || echo 644)" \
				"$$file" "$(DESTDIR)$(docdir)/$$file" || exit; \
		done
uninstall-local:
	cd "$(DESTDIR)$(docdir)" 2>/dev/null && rm -rf README.md docs examples || true

# protoc-c writes the header too.
SUFFIXES = .proto .pb-c.c
.proto.pb-c.c:
	$(AM_V_GEN)$(PROTOC_C) -I$(srcdir) --c_out=. $<

# Tests speak TAP, so that `make check` counts cases rather than programs.
check_LIBRARIES = libtestsupport.a
libtestsupport_a_SOURCES =
check_PROGRAMS =
check_DATA =
script_tests =
TESTS = $(check_PROGRAMS) $(script_tests)
test_helpers =
EXTRA_DIST += $(script_tests) $(test_helpers)
LDADD = libtestsupport.a $(LAYERS) $(PRODUCT_LIBS) $(CMOCKA_LIBS)
TEST_EXTENSIONS = .py
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(srcdir)/build-aux/tap-driver.sh
PY_LOG_DRIVER = $(LOG_DRIVER)
PY_LOG_COMPILER = $(PYTHON) -B $(srcdir)/tests/support/tap.py
AM_TESTS_ENVIRONMENT = export CMOCKA_MESSAGE_OUTPUT=TAP CELLWEAVE_BUILD='$(abs_builddir)';

# Benchmarks are built by `make benchmarks` alone.
EXTRA_PROGRAMS =
benchmarks: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) all $(EXTRA_PROGRAMS)
.PHONY: benchmarks

include common/module.mk
include radio/module.mk
include solvers/module.mk
include protocol/module.mk
include node/module.mk
include emulator/module.mk
include workbench/module.mk
include packaging/module.mk
include tests/module.mk
