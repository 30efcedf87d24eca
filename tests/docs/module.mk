script_tests += \
	tests/docs/test_keys.py \
	tests/docs/test_links.py
test_helpers += \
	tests/docs/keys.py \
	tests/docs/links.py \
	tests/docs/schema.py

EXTRA_PROGRAMS += tests/docs/key_tables
key_tables = tests/docs/key_tables$(EXEEXT)
check_DATA += $(key_tables)
tests_docs_key_tables_LDADD = $(LAYERS) $(PRODUCT_LIBS)
tests_docs_key_tables_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=cw_schema_read,--wrap=cw_schema_check_keys

# Brings docs/reference/keys.md up to date with the tables of keys.
keys: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) $(key_tables)
	$(PYTHON) -B $(srcdir)/tests/docs/keys.py $(key_tables) $(srcdir)/docs/reference/keys.md
.PHONY: keys
