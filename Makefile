PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv/oldest
PYTEST := -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile
OLDEST_TESTS := tests/release tests/readers tests/data tests/monitoring/test_sending.py tests/test_slide_routes.py
# The unversioned pickles were written with pandas 3, whose tables no earlier pandas reads.
OLDEST_TESTS += -k "not unversioned"

.PHONY: run test test-oldest lint bench check-install

run: .venv/runtime
	$(BIN)/slcore $(ARGS)

# OpenBLAS's idle threads would spin on the core that another worker needs.
test test-oldest: export OPENBLAS_THREAD_TIMEOUT := 4

test: .venv/dev
	$(BIN)/python $(PYTEST) $(ARGS)

# Two versions of numba would overwrite each other's compiled code, so this one keeps its own.
test-oldest: $(OLDEST)/installed
	NUMBA_CACHE_DIR=$(OLDEST)/numba $(OLDEST)/bin/python $(PYTEST) $(or $(ARGS),$(OLDEST_TESTS))

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev
	$(BIN)/python -m pip install -q -e '.[bench]'
	$(BIN)/python -m benchmarks $(ARGS)

check-install: .venv/dev
	$(BIN)/python -m pytest tests/browser/check_install.py $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("slcore needs Python 3.11 or later. Try: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e '.[dev]'
	touch $@ .venv/runtime

$(OLDEST)/installed: pyproject.toml .ci/oldest.py | $(BIN)/python
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python .ci/oldest.py > $(OLDEST)/constraints.txt
	$(OLDEST)/bin/python -m pip install -c $(OLDEST)/constraints.txt -e '.[notify]' aiosmtpd hypothesis openpyxl polars pytest pytest-xdist
	touch $@
