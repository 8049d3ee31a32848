PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# Compiling is left to COMPILE, which uses every core where pip would use one.
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile --constraint constraints.txt
# Like pip, it passes over a library's file that does not compile.
COMPILE := $(BIN)/python -m compileall -qq -j 0 .venv/lib || true

.PHONY: install run test test-servers test-browser test-fuzz lint drill bench
# Two pips must not write to one virtualenv at once.
.NOTPARALLEL:

install: .venv/.installed

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Firmorder needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "[1/3] Making a virtualenv in .venv"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "[2/3] Downloading and installing Django, Celery, DuckDB and the other libraries. This is the longest step."
	@$(PIP) --editable .
	@echo "[3/3] Compiling them, so that commands start quickly"
	@$(COMPILE)
	@echo "Installed $(BIN)/firmorder"
	@touch $@

# The tools of one extra in pyproject.toml.
.venv/.installed-%: .venv/.installed
	@echo "Installing the $* tools into .venv"
	@$(PIP) --editable '.[$*]'
	@$(COMPILE)
	@touch $@

run: install
	@exec $(BIN)/firmorder demo --port $(PORT)

test: .venv/.installed-test
	$(BIN)/pytest -n auto -m 'not servers'

test-servers: .venv/.installed-test
	$(BIN)/pytest -n auto -m servers

test-browser: .venv/.installed-browser
	$(BIN)/pytest -n auto tests/browser

test-fuzz: .venv/.installed-fuzz
	$(BIN)/pytest tests/fuzz/fuzz_api.py

lint: .venv/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings

drill: install
	$(BIN)/python -m drill $(ARGS)

bench: install
	$(BIN)/python -m bench $(ARGS)
