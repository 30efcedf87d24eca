# One non-recursive build. Each module.mk lists a folder's sources and tests.

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) -I$(builddir) $(DEPS_CFLAGS)
# Fused multiply-add is off so that x86 and ARM agents round radio thresholds alike.
AM_CFLAGS = -std=c11 -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wvla \
	-Wformat=2 -Wstrict-prototypes -Wmissing-prototypes -Wundef $(CHECK_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed

# A layer may use only those after it.
noinst_LIBRARIES = libemulator.a libnode.a libprotocol.a libsolvers.a libcommon.a
libemulator_a_SOURCES =
libnode_a_SOURCES =
nodist_libnode_a_SOURCES =
libprotocol_a_SOURCES =
libsolvers_a_SOURCES =
libcommon_a_SOURCES =
LAYERS = $(noinst_LIBRARIES)
PRODUCT_LIBS = $(DEPS_LIBS) $(LPSOLVE_LIBS)

bin_PROGRAMS =
BUILT_SOURCES =
CLEANFILES = $(BUILT_SOURCES) $(EXTRA_PROGRAMS)
EXTRA_DIST = README.md build.sh docs examples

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

# The commands of `cellweave`, the problems of `solve`, and the scenario keys that only they read.
commands = run check solve predict keygen
problems = assignment cells fairness
sections =
role_pages =
BUILT_SOURCES += emulator/cli/commands.inc emulator/solve/problems.inc emulator/scenario/sections.inc
emulator/cli/commands.inc: Makefile
	@$(MKDIR_P) emulator/cli && for name in $(commands); do echo "CW_COMMAND($$name)"; done >$@
emulator/solve/problems.inc: Makefile
	@$(MKDIR_P) emulator/solve && for name in $(problems); do echo "CW_PROBLEM($$name)"; done >$@
emulator/scenario/sections.inc: Makefile
	@$(MKDIR_P) emulator/scenario && for name in $(sections); do echo "CW_SECTION($$name)"; done >$@

# protoc-c writes the header too.
SUFFIXES = .proto .pb-c.c
.proto.pb-c.c:
	$(AM_V_GEN)$(PROTOC_C) -I$(srcdir) --c_out=. $<

# Tests speak TAP, so that `make check` counts cases rather than programs.
check_LIBRARIES = libtestsupport.a
libtestsupport_a_SOURCES =
check_PROGRAMS =
script_tests =
TESTS = $(check_PROGRAMS) $(script_tests)
EXTRA_DIST += $(script_tests)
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
include common/input/module.mk
include common/schema/module.mk
include solvers/assignment/module.mk
include solvers/cells/module.mk
include solvers/fairness/module.mk
include solvers/lp/module.mk
include solvers/prediction/module.mk
include solvers/flow/module.mk
include solvers/cover/module.mk
include solvers/relays/module.mk
include solvers/sensors/module.mk
include solvers/cluster/module.mk
include solvers/subcarriers/module.mk
include solvers/backhaul/module.mk
include solvers/alignment/module.mk
include protocol/module.mk
include node/module.mk
include node/config/module.mk
include node/daemon/module.mk
include node/daemon/discovery.mk
include node/daemon/transport.mk
include node/relay/module.mk
include node/cover/module.mk
include node/cluster/module.mk
include emulator/module.mk
include emulator/relay/module.mk
include emulator/run/module.mk
include emulator/cli/module.mk
include emulator/solve/module.mk
include emulator/scenario/module.mk
include emulator/report/module.mk
include emulator/trace/module.mk
include emulator/mobility/module.mk
include emulator/container/module.mk
include emulator/import/module.mk
include emulator/sweep/module.mk
include emulator/export/module.mk
include node/ctl/module.mk
include packaging/module.mk
include tests/module.mk
include tests/fuzz/module.mk
include tests/released/module.mk
