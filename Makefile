# Every target sets up what it needs, in .venv. It takes Python 3.11 or later and a C compiler.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
CORE := $(shell find pylpcm/sampler/_core -name '*.pyx' -o -name '*.pxd' -o -name '*.[ch]')
# The bridge to R is tested wherever there is an R. rpy2 3.6 needs R 4.5.
RPY2 = $(shell Rscript -e 'cat(if (getRversion() < "4.5") "rpy2==3.5.17" else "rpy2")' 2>/dev/null)

.PHONY: demo test validate lint build clean

demo: build
	$(BIN)/pylpcm fit karate --seed 1 --plot karate.png

test: .venv/test-tools build
	$(BIN)/pytest -n auto --dist worksteal

# The long statistical checks, and installing from a wheel, an sdist and a git URL.
validate: .venv/test-tools build
	$(BIN)/pytest -m validation -n auto --dist worksteal

# cython-lint calls pycodestyle by name.
lint: export PATH := $(CURDIR)/$(BIN):$(PATH)
lint: .venv/lint-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/cython-lint $(filter %.pyx %.pxd,$(CORE))
	Rscript -e 'found <- lintr::lint_dir("."); print(found); quit(status = length(found) > 0)'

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
