PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench

run: .venv/.product
	$(BIN)/codeline up wilders

test: .venv/.test
	@# The tests start hundreds of processes, and Python may have been told to keep no bytecode.
	@$(BIN)/python -m compileall -q protocols codeline field office compose
	$(BIN)/pytest -n auto

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.test
	@$(BIN)/python -m compileall -q protocols codeline field office compose
	@$(BIN)/python -m tests.bench.speed $(ROWS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"codeline needs Python 3.11 or later. Name one: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.test .venv/.lint: .venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ .venv/.product
