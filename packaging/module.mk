EXTRA_DIST += debian packaging/cellweaved.service.in packaging/completion.bash \
	packaging/cross.sh packaging/deb.sh $(manual_tools)

# systemd looks in lib/, whatever libdir is.
systemdunitdir = $(prefix)/lib/systemd/system
sysusersdir = $(prefix)/lib/sysusers.d
completionsdir = $(datadir)/bash-completion/completions

systemdunit_DATA = packaging/cellweaved.service
dist_sysusers_DATA = packaging/cellweave.conf
completions_DATA = packaging/cellweave packaging/cellweaved packaging/cellweavectl
CLEANFILES += $(systemdunit_DATA) $(completions_DATA) $(man_MANS)

packaging/cellweaved.service: packaging/cellweaved.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) packaging && \
		sed 's|@bindir[@]|$(bindir)|g' $(srcdir)/packaging/cellweaved.service.in >$@
$(completions_DATA): packaging/completion.bash
	$(AM_V_GEN)$(MKDIR_P) packaging && cat $(srcdir)/packaging/completion.bash >$@

man_MANS = packaging/cellweaved.yaml.5
if NATIVE
man_MANS += packaging/cellweave.1 packaging/cellweavectl.1 packaging/cellweaved.8
endif
manual_tools = packaging/manual.sh packaging/roff.awk packaging/help.awk packaging/markdown.awk
packaging/cellweave.1: cellweave$(EXEEXT)
packaging/cellweavectl.1: cellweavectl$(EXEEXT)
packaging/cellweaved.8: cellweaved$(EXEEXT)
packaging/cellweaved.yaml.5: docs/reference/configuration.md docs/reference/keys.md
$(man_MANS): $(manual_tools)
	$(AM_V_GEN)$(MKDIR_P) packaging && \
		$(SHELL) $(srcdir)/packaging/manual.sh $(@F) $(VERSION) '$(docdir)' >$@.draft && mv $@.draft $@
