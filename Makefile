# Every target sets up what it needs in .venv: Python 3.11 or later and a C compiler suffice.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
SECONDS_EACH ?= 30

PIP := $(BIN)/pip install --quiet --disable-pip-version-check
QUICK := build/quick
QUICK_FLAGS := -O0 -g0 -w -pipe

.PHONY: demo quick-build build test lint bench survey try-wheel fuzz sanitize sanitize-short clean

# Until the development tools are installed, the demo has a copy of its own, which is soon built.
ifeq ($(wildcard .venv/installed),)
demo: .venv/builder
	@$(MAKE) --no-print-directory --jobs=2 $(QUICK)/libraries/installed quick-build
	@PYTHONPATH=$(QUICK):$(QUICK)/libraries $(BIN)/python examples/demo.py build/demo
else
demo: build
	@$(BIN)/python examples/demo.py build/demo
endif

.venv/builder:
	@echo "Making .venv, with setuptools and Cython."
	@$(PYTHON) -m venv .venv
	@$(PIP) --no-compile "setuptools>=71" "Cython>=3.1"
	@touch $@

$(QUICK)/libraries/installed: pyproject.toml | .venv/builder
	@echo "Installing the libraries that treille needs to propagate and draw."
	@mkdir -p $(QUICK)
	@$(BIN)/python -c 'import tomllib; p = tomllib.load(open("$<", "rb"))["project"]; \
		print(*p["dependencies"], *p["optional-dependencies"]["render"], sep="\n")' >$(@D).txt
	@$(PIP) --no-compile --upgrade --target $(@D) --requirement $(@D).txt
	@touch $@

# GCC takes this in place of Python.h, which saves a fifth of its time. Other compilers pass it by.
$(QUICK)/Python.h.gch: | .venv/builder
	@mkdir -p $(QUICK)
	@$$($(BIN)/python -c 'from sysconfig import *; print(*get_config_vars("CC", "CFLAGS", "CCSHARED"), \
		get_path("include") + "/Python.h")') $(QUICK_FLAGS) -DPY_SSIZE_T_CLEAN= -o $@ || true

quick-build: $(QUICK)/Python.h.gch
	@echo "Compiling the native code for the demo, unoptimised. 'make build' and pip optimise it."
	@TREILLE_CFLAGS="$(QUICK_FLAGS) -iquote $(QUICK)" $(BIN)/python setup.py --quiet build \
		--build-lib $(QUICK) --build-temp $(QUICK)/objects

.venv/installed: pyproject.toml | .venv/builder
	TREILLE_MODULES=none $(PIP) --no-build-isolation --editable ".[dev]"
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

try-wheel:
	tests/try_wheel.sh $(PYTHON)

fuzz: build
	$(PIP) atheris
	for reader in specs regexes literals machines dzn csv; do \
		$(BIN)/python tests/fuzz/fuzz_readers.py $$reader $(SECONDS_EACH) || exit 1; \
	done

sanitize: build
	tests/sanitize.sh $(BIN)/python

sanitize-short: build
	tests/sanitize.sh $(BIN)/python short

clean:
	rm -rf build dist .venv
	find runtime -name '*.so' -delete
