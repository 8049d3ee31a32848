PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: install run test test-browser test-fuzz lint drill bench

install: .venv/.installed

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Firmorder needs Python 3.11 or later: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@

run: install
	@exec $(BIN)/firmorder demo --port $(PORT)

test: install
	$(BIN)/pytest -n auto

test-browser: install
	$(BIN)/pytest -n auto tests/browser

test-fuzz: install
	$(BIN)/pytest tests/fuzz/fuzz_api.py

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings

drill: install
	$(BIN)/python -m drill $(ARGS)

bench: install
	$(BIN)/python -m bench $(ARGS)
