# Every target sets up what it needs in .venv: Python 3.11 or later and a C compiler suffice.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: build demo test lint bench clean

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "setuptools>=69" "Cython>=3.1"
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[dev]"
	touch $@

build: .venv/installed
	@$(BIN)/python setup.py --quiet build_ext --inplace

demo: build
	$(BIN)/python examples/demo.py build/demo

test: build
	$(BIN)/pytest --quiet --numprocesses auto

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

bench: build
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf build dist runtime/*.so .venv/installed
