# Every target sets up what it needs in .venv: Python 3.11 or later and a C compiler suffice.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
SECONDS_EACH ?= 30

.PHONY: demo build test lint bench survey try-wheel fuzz sanitize sanitize-short clean

demo: build
	$(BIN)/python examples/demo.py build/demo

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check "setuptools>=71" "Cython>=3.1"
	TREILLE_MODULES=none $(BIN)/pip install --quiet --disable-pip-version-check \
		--no-build-isolation --editable ".[dev]"
	touch $@

build: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

test: build
	$(BIN)/pytest --quiet --numprocesses auto --dist loadgroup

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	PATH="$(BIN):$$PATH" npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

bench: build
	$(BIN)/python benchmarks/run.py

survey: build
	$(BIN)/python benchmarks/run.py --survey

try-wheel: .venv/installed
	tests/try_wheel.sh $(BIN)/python

fuzz: build
	$(BIN)/pip install --quiet --disable-pip-version-check atheris
	for reader in specs regexes literals dzn csv; do \
		$(BIN)/python tests/fuzz/fuzz_readers.py $$reader $(SECONDS_EACH) || exit 1; \
	done

sanitize: build
	tests/sanitize.sh $(BIN)/python

sanitize-short: build
	tests/sanitize.sh $(BIN)/python short

clean:
	rm -rf build dist .venv
	find runtime -name '*.so' -delete
