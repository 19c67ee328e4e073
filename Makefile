# Each target sets up all that it needs, in .venv. Name another Python with `make PYTHON=python3.13 test`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The tests run on every core. `make test WORKERS=0` runs them in one process.
WORKERS ?= auto

.PHONY: run test lint docs screenshots wheel-check benchmarks

run: $(VENV)/.installed
	$(BIN)/omp serve

test: $(VENV)/.developer
	$(BIN)/python -m pytest -n $(WORKERS) $(ARGS)

lint: $(VENV)/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.developer
	$(BIN)/python docs/generate.py

screenshots: $(VENV)/.developer
	$(BIN)/python -m docs.screenshots

wheel-check: $(VENV)/.developer
	$(BIN)/python .ci/check_install.py

benchmarks: $(VENV)/.developer
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.developer: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev,cluster,condition]"
	touch $@ $(VENV)/.installed
