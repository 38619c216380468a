# Every target sets up what it needs, in .venv. It takes Python 3.11 or later and a C compiler.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
CORE := $(shell find pylpcm/sampler/_core -name '*.pyx' -o -name '*.pxd' -o -name '*.[ch]')
# The bridge to R is tested wherever there is an R. rpy2 3.6 needs R 4.5.
RPY2 = $(shell Rscript -e 'cat(if (getRversion() < "4.5") "rpy2==3.5.17" else "rpy2")' 2>/dev/null)

.PHONY: demo docs test test-r test-r-current validate sanitize wheels test-wheels fuzz lint build clean

demo: build
	$(BIN)/pylpcm fit karate --seed 1 --plot karate.png

# The tests already use every core, so BLAS's own threads would only wait for each other.
test validate: export OPENBLAS_NUM_THREADS := 1
test: .venv/test-tools build
	$(BIN)/pytest -n auto --dist worksteal

# R CMD check, which fails here on a warning too. .ci/run lists the R packages that it needs.
test-r: export RETICULATE_PYTHON := $(CURDIR)/$(BIN)/python
test-r: export PYLPCM_REQUIRE_R := 1
test-r: build
	rm -rf build/r && mkdir -p build/r
	cd build/r && R CMD build ../../R && R CMD check --no-manual pylpcm_*.tar.gz
	! grep -E '^Status:.*(ERROR|WARNING)' build/r/pylpcm.Rcheck/00check.log

# The same on conda-forge's R, which is current. It needs micromamba.
CURRENT_R := $(CURDIR)/build/current-r
R_PACKAGES := base coda generics ggplot2 igraph loo matrix network posterior reticulate rmarkdown testthat
test-r-current: build
	test -x $(CURRENT_R)/bin/R || \
		micromamba create --yes --quiet --prefix $(CURRENT_R) --channel conda-forge $(R_PACKAGES:%=r-%)
	micromamba run --prefix $(CURRENT_R) $(MAKE) test-r

docs: .venv/docs-tools
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/site

# The long statistical checks, killed runs, and installing from a wheel, an sdist and a git URL.
validate: .venv/test-tools build sanitize
	$(BIN)/pytest -m validation -n auto --dist worksteal

# The sampler's tests on a copy that GCC builds with AddressSanitizer and UBSan. With those, the
# kernels are very slow to compile above -O1.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize: .venv/test-tools .venv/sanitize-tools
	mkdir -p build/sanitize
	tar -c --exclude='*.so' pylpcm comparisons tests setup.py pyproject.toml README.md LICENSE \
		| tar -x -C build/sanitize
	cd build/sanitize && CFLAGS='$(SANITIZERS)' PYLPCM_FLAGS=-O1 \
		../../$(BIN)/python setup.py -q build_ext --inplace
	cd build/sanitize && ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		../../$(BIN)/python -m pytest -n auto --dist worksteal --capture=sys tests/sampler

# Wheels for Linux on x86-64 and ARM, and for Windows, in dist/. It needs micromamba.
wheels: .venv/wheels-tools
	$(BIN)/python -m release.wheels $(PLATFORMS)

# Each wheel in a Python of its platform, under qemu and wine. release/trials.py lists the TRIALS.
test-wheels: .venv/wheels-tools
	$(BIN)/python -m release.trials $(TRIALS)

FUZZ_SECONDS ?= 600
fuzz: .venv/fuzz-tools
	for parser in delimited survey frame pajek dl xml archive formula; do \
		$(BIN)/python tests/fuzz.py $$parser -max_total_time=$(FUZZ_SECONDS) || exit 1; done

# lintr takes minutes to find that a folder such as build is excluded, so it is given the files.
R_FILES = $(shell find R pylpcm comparisons tests -name '*.R' -o -name '*.Rmd')
# cython-lint calls pycodestyle by name.
lint: export PATH := $(CURDIR)/$(BIN):$(PATH)
lint: .venv/lint-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/cython-lint $(filter %.pyx %.pxd,$(CORE))
	Rscript -e 'found <- unlist(lapply(commandArgs(TRUE), lintr::lint), recursive = FALSE)' \
		-e 'for (each in found) print(each); quit(status = length(found) > 0)' $(R_FILES)

build: .venv/built

clean:
	rm -rf .venv build dist *.egg-info
	find pylpcm -name '*.so' -delete

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"pylpcm needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/built: pyproject.toml setup.py $(CORE) | $(BIN)/python
	@echo "Installing the dependencies and compiling the sampler; this takes a few minutes."
	$(PIP) --editable .
	@touch $@

# Asking pip for the extra itself would compile the sampler again.
.venv/%-tools: pyproject.toml | build
	$(BIN)/python -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
		print(*project["optional-dependencies"]["$*"], "$(RPY2)", sep="\n")' > $@.txt
	$(PIP) --requirement $@.txt
	@touch $@
