AM_CPPFLAGS = -I$(srcdir)/src -D_GNU_SOURCE
# The kernels choose where to fuse a multiply and an add; the compiler must not.
AM_CFLAGS = -std=gnu11 -Wall -Wextra -Wconversion -ffp-contract=off -fno-math-errno $(OPENMP_CFLAGS)
ARFLAGS = cr
LDADD = libalpsp.a

bin_PROGRAMS = alpsp-check alpsp-complete alpsp-count alpsp-large alpsp-preproducts alpsp-tabulate
alpsp_check_SOURCES = src/tools/alpsp-check.c
alpsp_complete_SOURCES = src/tools/alpsp-complete.c
alpsp_count_SOURCES = src/tools/alpsp-count.c
alpsp_large_SOURCES = src/tools/alpsp-large.c
alpsp_preproducts_SOURCES = src/tools/alpsp-preproducts.c
alpsp_tabulate_SOURCES = src/tools/alpsp-tabulate.c

noinst_LIBRARIES = libalpsp.a
libalpsp_a_SOURCES = \
	src/arith/array.h \
	src/arith/big_record.c \
	src/arith/big_record.h \
	src/arith/factor.c \
	src/arith/factor.h \
	src/arith/lucas.c \
	src/arith/lucas.h \
	src/arith/modular.c \
	src/arith/modular.h \
	src/arith/prime.c \
	src/arith/prime.h \
	src/arith/roots.c \
	src/arith/roots.h \
	src/arith/symbol.c \
	src/arith/symbol.h \
	src/arith/verdict.c \
	src/arith/verdict.h \
	src/arith/wide.h \
	src/arith/williams.c \
	src/arith/williams.h \
	src/search/ascending.c \
	src/search/ascending.h \
	src/search/completion/accept.c \
	src/search/completion/completion.c \
	src/search/completion/completion.h \
	src/search/completion/divisors.c \
	src/search/completion/methods.h \
	src/search/completion/primes.c \
	src/search/descending/branching.c \
	src/search/descending/descending.c \
	src/search/descending/descending.h \
	src/search/descending/sieves.c \
	src/search/descending/stepping.c \
	src/search/descending/strategy.c \
	src/search/descending/tree.h \
	src/search/descending/tuning.h \
	src/search/group.c \
	src/search/group.h \
	src/search/kernels/all.h \
	src/search/kernels/avx2.c \
	src/search/kernels/avx512.c \
	src/search/kernels/branch.h \
	src/search/kernels/branch_block.h \
	src/search/kernels/branch_hits.h \
	src/search/kernels/branch_scan.h \
	src/search/kernels/dispatch.c \
	src/search/kernels/divide.h \
	src/search/kernels/join.h \
	src/search/kernels/kernels.h \
	src/search/kernels/ladder.h \
	src/search/kernels/portable.c \
	src/search/kernels/prune.h \
	src/search/kernels/residues.h \
	src/search/kernels/sift.h \
	src/search/kernels/vec.h \
	src/search/kernels/walk.h \
	src/search/kernels/walk_stretch.h \
	src/search/preproducts.c \
	src/search/preproducts.h \
	src/search/prime_stream.h \
	src/search/prime_table.c \
	src/search/prime_table.h \
	src/search/search.c \
	src/search/search.h \
	src/search/triples.c \
	src/search/triples.h \
	src/search/twins.c \
	src/search/twins.h \
	src/run/batch.c \
	src/run/batch.h \
	src/run/checksum.c \
	src/run/checksum.h \
	src/run/completing.c \
	src/run/completing.h \
	src/run/decimal.h \
	src/run/estimate.c \
	src/run/estimate.h \
	src/run/failure.c \
	src/run/failure.h \
	src/run/job_file.c \
	src/run/job_file.h \
	src/run/journal.c \
	src/run/journal.h \
	src/run/plan.c \
	src/run/plan.h \
	src/run/sieving.c \
	src/run/sieving.h \
	src/run/sorter.c \
	src/run/sorter.h \
	src/run/state.c \
	src/run/state.h \
	src/run/system.c \
	src/run/system.h \
	src/run/table.c \
	src/run/table.h \
	src/run/workers.c \
	src/run/workers.h \
	src/cli/commands/check.c \
	src/cli/commands/commands.h \
	src/cli/commands/complete.c \
	src/cli/commands/count.c \
	src/cli/commands/preproducts.c \
	src/cli/commands/tabulate.c \
	src/cli/diagnostics.c \
	src/cli/diagnostics.h \
	src/cli/input.c \
	src/cli/input.h \
	src/cli/launcher.c \
	src/cli/launcher.h \
	src/cli/lines.c \
	src/cli/lines.h \
	src/cli/number.c \
	src/cli/number.h \
	src/cli/option_values.c \
	src/cli/option_values.h \
	src/cli/options.c \
	src/cli/options.h \
	src/cli/output.c \
	src/cli/output.h \
	src/cli/progress.c \
	src/cli/progress.h \
	src/cli/records.c \
	src/cli/records.h \
	src/cli/report/formats.c \
	src/cli/report/report.h \
	src/cli/report/tally.c \
	src/cli/tokens.c \
	src/cli/tokens.h

dist_man_MANS = man/alpsp-check.1 man/alpsp-complete.1 man/alpsp-count.1 man/alpsp-large.1 \
	man/alpsp-preproducts.1 man/alpsp-tabulate.1 man/alpsp.5 man/alpsp.7
dist_doc_DATA = README.md doc/algorithms.md doc/clusters.md doc/performance.md doc/source.md \
	doc/tables.md doc/tables.svg doc/alpsp.sbatch
dist_pkgdata_DATA = data/tables.tsv

bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
fishcompletiondir = $(datadir)/fish/vendor_completions.d
dist_zshcompletion_DATA = completions/_alpsp

# bash and fish look for a file named after the command.
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(bashcompletiondir)" "$(DESTDIR)$(fishcompletiondir)"
	for tool in $(bin_PROGRAMS); do \
	  $(INSTALL_DATA) $(srcdir)/completions/alpsp.bash "$(DESTDIR)$(bashcompletiondir)/$$tool" && \
	  $(INSTALL_DATA) $(srcdir)/completions/alpsp.fish "$(DESTDIR)$(fishcompletiondir)/$$tool.fish" \
	  || exit 1; \
	done

uninstall-local:
	for tool in $(bin_PROGRAMS); do \
	  rm -f "$(DESTDIR)$(bashcompletiondir)/$$tool" "$(DESTDIR)$(fishcompletiondir)/$$tool.fish"; \
	done

check_PROGRAMS = tests/oracle/sieve tests/oracle/subsets tests/unit/run
tests_oracle_sieve_SOURCES = tests/oracle/sieve.c
tests_oracle_sieve_LDADD =
tests_oracle_subsets_SOURCES = tests/oracle/subsets.c
tests_oracle_subsets_LDADD =
tests_unit_run_SOURCES = \
	tests/unit/arith.c \
	tests/unit/branching.c \
	tests/unit/main.c \
	tests/unit/sorting.c \
	tests/unit/stepping.c \
	tests/unit/text.c \
	tests/unit/unit.h \
	tests/unit/walking.c \
	tests/fuzz/targets.c \
	tests/fuzz/targets.h

# `make check SUITES='unit state'` runs only tests/unit.bats and tests/state.bats.
check-local: $(bin_PROGRAMS) $(check_PROGRAMS)
	@$(srcdir)/tests/run $(SUITES)

EXTRA_PROGRAMS = tests/bench/kernels
tests_bench_kernels_SOURCES = tests/bench/kernels.c
CLEANFILES = $(EXTRA_PROGRAMS)

# `make bench PARTS='main 2^64'`; tests/bench/run lists the parts.
bench: all tests/bench/kernels
	@$(srcdir)/tests/bench/run $(PARTS)

fuzz: all
	@$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS)

.PHONY: bench fuzz

EXTRA_DIST = bootstrap completions/alpsp.bash completions/alpsp.fish data/cross-check data/digest \
	data/markdown data/published-counts.tsv \
	tests/run tests/helpers.bash tests/complete.zsh tests/check.bats tests/complete.bats tests/count.bats \
	tests/exact.bats tests/input.bats tests/install.bats tests/manual.bats tests/options.bats \
	tests/preproducts.bats tests/reference.bats tests/shards.bats tests/state.bats tests/tables.bats \
	tests/unit.bats tests/wide.bats tests/data tests/oracle/oracle.gp tests/bench/run tests/fuzz/fuzz.c \
	tests/fuzz/run
