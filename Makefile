# Every target sets up what it needs in .venv, and redoes that only when the pins change.

# The first interpreter that is new enough; `make run PYTHON=...` picks another.
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; \
	done)
VENV := .venv
BIN := $(VENV)/bin
NESTED := build/nested
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --native-tls --universal \
	--python-version 3.11 --custom-compile-command "make lock"
# The image is left out, since it needs root and buildah.
BENCHMARKS ?= $(filter-out __init__ image,$(basename $(notdir $(wildcard benchmarks/*.py))))

.PHONY: run check test lint bytecode benchmarks lock $(NESTED)

run: $(VENV)/.run-ready
	$(BIN)/largesse serve $(ARGS)

# For every change. It needs no browser, Redis or nginx.
check: lint bytecode
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not slow" $(ARGS)

test: lint bytecode
	$(BIN)/python -m tests.chromium
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: $(VENV)/.dev-ready $(NESTED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings assets
	$(BIN)/mypy
	cd $(NESTED) && $(CURDIR)/$(BIN)/lint-imports --config $(CURDIR)/pyproject.toml

# Where Python is told to write none, each of the tests' many processes would compile it all anew.
bytecode: $(VENV)/.dev-ready
	@$(BIN)/python -m compileall -q largesse components compute pages server

# Links in the shape of the installed package, for the checkers that read it without running it.
$(NESTED):
	@rm -rf $@ && mkdir -p $@/largesse
	@ln -s $(addprefix ../../../,components compute pages server $(wildcard largesse/*)) $@/largesse

benchmarks: bytecode
	missed=0; for name in $(BENCHMARKS); do \
		$(BIN)/python -m benchmarks.$$name $(ARGS) || missed=1; done; exit $$missed

# Keeps the pins that still fit pyproject.toml; `make lock ARGS=--upgrade` moves them all.
# The widest set goes first, since an extra may hold back a package that all of them share.
lock: | $(BIN)/pip
	test -x $(BIN)/uv || $(INSTALL) uv
	$(COMPILE) $(ARGS) --extra cluster --extra dev --output-file requirements-dev.txt
	$(COMPILE) $(ARGS) --extra cluster --constraint requirements-dev.txt \
		--output-file requirements-cluster.txt
	$(COMPILE) $(ARGS) --constraint requirements-cluster.txt --output-file requirements.txt

# pip is the last thing that venv writes, so an interrupted set-up starts again.
$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Largesse needs Python 3.11 or newer on the PATH." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run-ready: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing Largesse in $(VENV). The first time takes a minute or two."
	$(INSTALL) --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	@touch $@

$(VENV)/.dev-ready: requirements-dev.txt $(VENV)/.run-ready
	$(INSTALL) --requirement requirements-dev.txt
	@touch $@
