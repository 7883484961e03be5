PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal
LAYERS := analysis data models reports runners search solvers

.PHONY: demo test test-slow lint benchmark

demo: $(VENV)/.base
	$(BIN)/hingeline solve three-storey --out out/demo

test: $(VENV)/.test
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/.test
	$(PYTEST) -m slow

lint: $(VENV)/.lint build/types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p hingeline
	PYTHONPATH=build/types $(BIN)/lint-imports --no-cache

benchmark: $(VENV)/.benchmark
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/trusses.py proofs
	$(BIN)/python benchmarks/frequencies.py
	$(BIN)/python benchmarks/layouts.py million patterns
	$(BIN)/python benchmarks/steel_frames.py targets

# mypy and import-linter cannot follow an editable install, so they read the package from a folder of links.
build/types: Makefile
	mkdir -p $@/hingeline
	for layer in $(LAYERS); do ln -sfn ../../../$$layer $@/hingeline/$$layer; done

$(VENV)/.base: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.benchmark: $(VENV)/.%: $(VENV)/.base
	$(INSTALL) -e ".[$*]"
	touch $@
