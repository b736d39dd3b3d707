ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -I$(srcdir)/src -D_GNU_SOURCE
AM_CFLAGS = -std=gnu11 -Wall -Wextra -Wconversion -fno-math-errno -fvisibility=hidden -pthread
# These two follow the user's CFLAGS, and so hold whatever those say. The compiler must not fuse a
# multiply and an add, or the model of costs would differ between machines. And libalpsp.a can hide
# its internal names only in machine code.
LTCOMPILE = $(LIBTOOL) $(AM_V_lt) --tag=CC $(AM_LIBTOOLFLAGS) $(LIBTOOLFLAGS) --mode=compile \
	$(COMPILE) -ffp-contract=off -fno-lto
ARFLAGS = cr
AR_FLAGS = cr
LDADD = libfront.a libengine.la $(TOOL_LIBS)

bin_PROGRAMS = alpsp-check alpsp-complete alpsp-construct alpsp-count alpsp-large \
	alpsp-preproducts alpsp-tabulate alpsp-test
alpsp_check_SOURCES = src/tools/alpsp-check.c
alpsp_complete_SOURCES = src/tools/alpsp-complete.c
alpsp_construct_SOURCES = src/tools/alpsp-construct.c
alpsp_count_SOURCES = src/tools/alpsp-count.c
alpsp_large_SOURCES = src/tools/alpsp-large.c
alpsp_preproducts_SOURCES = src/tools/alpsp-preproducts.c
alpsp_tabulate_SOURCES = src/tools/alpsp-tabulate.c
alpsp_test_SOURCES = src/tools/alpsp-test.c

# The tools hold the library's own objects, so they run wherever they are put.
include src/sources.am
noinst_LTLIBRARIES = libengine.la
libengine_la_SOURCES = $(engine_sources)
noinst_LIBRARIES = libfront.a
libfront_a_SOURCES = $(front_sources)
nodist_libfront_a_SOURCES = tables.c
tables.c: data/tables.tsv data/columns.tsv
	$(AM_V_GEN)for name in tables columns; do \
	  echo "const char installed_$$name[] =" && \
	  tr -d '\r' <$(srcdir)/data/$$name.tsv | sed 's/.*/"&\\n"/' && echo ';' || exit 1; \
	done >$@

# This holds the version, which reaches it as a flag of the compiler.
src/api/library.lo: $(srcdir)/configure.ac

# Raise the version as libtool's manual says. Its first number less its last must stay 0.
if SHARED
lib_LTLIBRARIES = libalpsp.la
endif
libalpsp_la_SOURCES =
libalpsp_la_LIBADD = libengine.la
libalpsp_la_LDFLAGS = -version-info 2:1:2 -shared -no-undefined -export-symbols-regex '^alpsp_'

# The static library is one object, in which only alpsp_* is global.
lib_LIBRARIES = libalpsp.a
libalpsp_a_SOURCES =
libalpsp_a_LIBADD = sealed.o
sealed.o: $(libengine_la_OBJECTS)
	$(AM_V_GEN)$(LIBTOOL) --silent --tag=CC --mode=link $(CC) -o $@ $(libengine_la_OBJECTS) && \
	  $(OBJCOPY) --wildcard --keep-global-symbol='alpsp_*' $@

include_HEADERS = src/api/alpsp.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = alpsp.pc

dist_man_MANS = man/alpsp-check.1 man/alpsp-complete.1 man/alpsp-construct.1 man/alpsp-count.1 \
	man/alpsp-large.1 man/alpsp-preproducts.1 man/alpsp-tabulate.1 man/alpsp-test.1 \
	man/alpsp.3 man/alpsp.5 man/alpsp.7
# The pages keep their places, so that their links hold.
dist_doc_DATA = README.md CHANGELOG.md COPYING CITATION.cff
pagesdir = $(docdir)/doc
dist_pages_DATA = doc/algorithms.md doc/clusters.md doc/performance.md doc/source.md doc/state.md \
	doc/tables.md doc/worked-examples.md doc/tables.svg doc/alpsp.sbatch
dist_pkgdata_DATA = data/tables.tsv data/columns.tsv data/least.tsv data/largest-prime.tsv \
	data/test-counts.tsv data/lucas-pseudoprimes.txt data/hard-primes.txt
examplesdir = $(docdir)/examples
dist_examples_DATA = examples/window.c examples/alpsp.py examples/alpsp.gp

# The bindings learn where the library and the tools are when they are installed.
pymoduledir = $(pythondir)/alpsp
dist_pymodule_DATA = bindings/python/alpsp/__init__.py bindings/python/alpsp/_library.py \
	bindings/python/alpsp/_query.py bindings/python/alpsp/py.typed

install-bindings:
	$(MKDIR_P) "$(DESTDIR)$(pymoduledir)" "$(DESTDIR)$(pkgdatadir)"
	printf '%s\n' "$(pymoduledir)" "$(libdir)" >"$(DESTDIR)$(pymoduledir)/location.txt"
	sed 's|^ALPSP_BINDIR = .*|ALPSP_BINDIR = "$(bindir)";|' $(srcdir)/bindings/gp/alpsp.gp \
	  >"$(DESTDIR)$(pkgdatadir)/alpsp.gp"
	chmod 644 "$(DESTDIR)$(pymoduledir)/location.txt" "$(DESTDIR)$(pkgdatadir)/alpsp.gp"

bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
# Under /usr, the zsh of Debian looks here and not there.
zshvendordir = $(datadir)/zsh/vendor-completions
fishcompletiondir = $(datadir)/fish/vendor_completions.d
dist_zshcompletion_DATA = completions/_alpsp

# `man alpsp` tries section 3 before 7, so the overview has a second name in section 1. Each function
# is another name of the library's page.
list_functions = sed -n 's/^ALPSP_PUBLIC .*\(alpsp_[a-z]*\)(.*/\1/p' $(srcdir)/src/api/alpsp.h
install-overview:
	$(MKDIR_P) "$(DESTDIR)$(man1dir)" "$(DESTDIR)$(man3dir)"
	for name in `$(list_functions)`; do \
	  rm -f "$(DESTDIR)$(man3dir)/$$name.3" && $(LN_S) alpsp.3 "$(DESTDIR)$(man3dir)/$$name.3" || exit 1; \
	done
	rm -f "$(DESTDIR)$(man1dir)/alpsp.1"
	$(LN_S) ../man7/alpsp.7 "$(DESTDIR)$(man1dir)/alpsp.1"

# bash and fish look for a file named after the command.
install-data-local: install-bindings install-overview
	$(MKDIR_P) "$(DESTDIR)$(bashcompletiondir)" "$(DESTDIR)$(fishcompletiondir)"
	for tool in $(bin_PROGRAMS); do \
	  $(INSTALL_DATA) $(srcdir)/completions/alpsp.bash "$(DESTDIR)$(bashcompletiondir)/$$tool" && \
	  $(INSTALL_DATA) $(srcdir)/completions/alpsp.fish "$(DESTDIR)$(fishcompletiondir)/$$tool.fish" \
	  || exit 1; \
	done
	if test "$(datadir)" = /usr/share; then \
	  $(MKDIR_P) "$(DESTDIR)$(zshvendordir)" && \
	  $(INSTALL_DATA) $(srcdir)/completions/_alpsp "$(DESTDIR)$(zshvendordir)"; \
	fi

uninstall-local:
	rm -f "$(DESTDIR)$(zshvendordir)/_alpsp" "$(DESTDIR)$(pymoduledir)/location.txt" \
	  "$(DESTDIR)$(pkgdatadir)/alpsp.gp" "$(DESTDIR)$(man1dir)/alpsp.1"
	for name in `$(list_functions)`; do rm -f "$(DESTDIR)$(man3dir)/$$name.3"; done
	rm -rf "$(DESTDIR)$(pymoduledir)/__pycache__"
	for tool in $(bin_PROGRAMS); do \
	  rm -f "$(DESTDIR)$(bashcompletiondir)/$$tool" "$(DESTDIR)$(fishcompletiondir)/$$tool.fish"; \
	done

check_PROGRAMS = tests/oracle/plain tests/oracle/sieve tests/oracle/subsets tests/unit/run
tests_oracle_plain_SOURCES = tests/oracle/plain.c
tests_oracle_plain_LDADD =
tests_oracle_sieve_SOURCES = tests/oracle/sieve.c
tests_oracle_sieve_LDADD =
tests_oracle_subsets_SOURCES = tests/oracle/subsets.c
tests_oracle_subsets_LDADD =
tests_unit_run_SOURCES = \
	tests/unit/arith.c \
	tests/unit/branching.c \
	tests/unit/flips.c \
	tests/unit/main.c \
	tests/unit/orders.c \
	tests/unit/plans.c \
	tests/unit/powers.c \
	tests/unit/questions.c \
	tests/unit/questions.h \
	tests/unit/scanning.c \
	tests/unit/sorting.c \
	tests/unit/stepping.c \
	tests/unit/system.c \
	tests/unit/text.c \
	tests/unit/unit.h \
	tests/unit/walking.c \
	tests/unit/windows.c \
	tests/fuzz/targets.c \
	tests/fuzz/targets.h

# `make check SUITES='unit state'` runs only tests/unit.bats and tests/state.bats.
check-local: $(bin_PROGRAMS) $(check_PROGRAMS)
	@$(srcdir)/tests/run $(SUITES)

EXTRA_PROGRAMS = tests/bench/kernels tests/bench/plans
tests_bench_plans_SOURCES = tests/bench/plans.c
tests_bench_kernels_SOURCES = tests/bench/kernels.c
CLEANFILES = $(EXTRA_PROGRAMS) sealed.o tables.c

# `make bench PARTS='main 2^64'`, or `make bench AGAINST=COMMIT`; tests/bench/run lists the parts.
bench: all $(EXTRA_PROGRAMS)
	@$(srcdir)/tests/bench/run $(PARTS)

fuzz: all
	@$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS)

# The packages are built from the tarball, so nothing else of this tree gets into them.
deb: dist
	rm -rf deb && mkdir deb && tar -xzf $(distdir).tar.gz -C deb
	cd deb/$(distdir) && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage --build=binary --no-sign
	rm -rf deb/$(distdir)
	lintian --fail-on error deb/*.changes

clean-local:
	rm -rf deb

.PHONY: bench deb fuzz install-bindings install-overview

EXTRA_DIST = bootstrap debian pyproject.toml bindings/python/backend.py bindings/gp/alpsp.gp \
	completions/alpsp.bash completions/alpsp.fish scripts data/published-counts.tsv \
	tests/run tests/installed tests/job-files tests/helpers.bash tests/complete.zsh tests/data tests/hosts \
	tests/oracle/oracle.gp tests/soft-avx512 \
	tests/bench/run tests/bench/grid tests/fuzz/fuzz.c tests/fuzz/run

dist-hook:
	cp $(srcdir)/tests/*.bats $(distdir)/tests
	rm -rf $(distdir)/tests/hosts/__pycache__
