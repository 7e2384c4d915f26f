# Everything runs in a private environment, .venv, which the first command creates.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export MATHICS ?= $(abspath .venv-mathics/bin/mathics3)

.PHONY: generate test test-tools lint

generate: $(VENV)/installed
	$(BIN)/symbolic-bm generate

# FULL=1 runs the whole range of every check, as CI does. Its long tests share their work in groups.
# In the quick range each worker takes a stretch of neighbours, which derive the same things.
# The tests start the program many times, so it is compiled once, even where Python would not.
test: $(VENV)/installed
	$(BIN)/python -m compileall -q symbolic_bm
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist $(if $(FULL)$(CI),loadgroup,worksteal)

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Mathics3 pins its own SymPy and NumPy, so it lives apart.
test-tools:
	$(PYTHON) -m venv .venv-mathics
	.venv-mathics/bin/pip install --quiet "Mathics3==10.0.1" packaging

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[test,lint]"
	touch $@
