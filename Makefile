PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench check-install

run: .venv/runtime
	$(BIN)/slcore $(ARGS)

test: .venv/dev
	$(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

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
