script_tests += \
	tests/docs/test_keys.py \
	tests/docs/test_links.py
test_helpers += \
	tests/docs/keys.py \
	tests/docs/links.py \
	tests/docs/schema.py

EXTRA_PROGRAMS += tests/docs/key_tables
check_DATA = tests/docs/key_tables$(EXEEXT)
tests_docs_key_tables_LDADD = $(LAYERS) $(PRODUCT_LIBS)
tests_docs_key_tables_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=cw_schema_read,--wrap=cw_schema_check_keys

# Brings docs/reference/keys.md up to date with the tables of keys.
keys: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) $(check_DATA)
	$(PYTHON) -B $(srcdir)/tests/docs/keys.py $(check_DATA) $(srcdir)/docs/reference/keys.md
.PHONY: keys
