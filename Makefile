# `make run` and `make test` need only Python 3.11 or newer, make and a C++20 compiler.
PYTHON ?= python3
CORES ?= $(shell getconf _NPROCESSORS_ONLN)

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock
NATIVE := $(shell find workflow_scripts/native -name '*.[ch]pp')
WORKFLOW := Snakefile rules

.PHONY: run install neural test fuzz fuzz-sanitized faults conda apptainer snakemake-versions oldest-versions wheel docs lint format generate record-steps lock
.DELETE_ON_ERROR:

run: install
	$(BIN)/smtflow run --cores $(CORES)

install: .venv/installed

# Adds what pretrained networks need; see docs/neural.md. Their tests skip without it.
neural: .venv/neural-tools

test: install .venv/test-tools
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# The long versions of tests/fuzz and tests/faults; see docs/recovery.md.
FUZZ ?= 2000
SEED ?= 1

fuzz: install .venv/test-tools
	SMTFLOW_FUZZ=$(FUZZ) $(BIN)/pytest --numprocesses $(CORES) tests/fuzz

# Python is not built with the sanitizer, so its runtime is preloaded, and with it the C++
# library, whose exceptions it intercepts.
fuzz-sanitized: install .venv/test-tools
	PATH="$$PWD/$(BIN):$$PATH" CXX='$(CXX)' cmake -S . -B build/sanitize -G Ninja \
		-DSMTFLOW_SANITIZE=ON -DPython_EXECUTABLE="$$PWD/$(BIN)/python" \
		-Dnanobind_DIR="$$($(BIN)/python -m nanobind --cmake_dir)"
	$(BIN)/cmake --build build/sanitize --parallel $(CORES)
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:max_allocation_size_mb=1024 SMTFLOW_FUZZ=$(FUZZ) \
		SMTFLOW_FUZZ_MODULE="$$(echo build/sanitize/_native*.so)" \
		$(BIN)/pytest --numprocesses $(CORES) tests/fuzz

faults: install .venv/test-tools
	SMTFLOW_FAULTS=$(SEED) $(BIN)/pytest tests/faults

# The demo in other environments, each compared with a plain run; see docs/clusters.md.
conda apptainer snakemake-versions oldest-versions: install .venv/test-tools
	SMTFLOW_TEST_DEPLOYMENT=1 $(BIN)/pytest tests/deployment/test_runs.py -k $(subst -,_,$@)

# A wheel that needs no compiler, for this platform. It asks for the glibc of the machine that built
# it; the release workflow builds for older ones. With Python 3.12 or newer it serves all of those.
wheel: .venv/wheel-tools
	rm -rf build/wheel
	CXX='$(CXX)' $(BIN)/python -m build --wheel --outdir build/wheel -Cbuild-dir=build/wheel/core
ifeq ($(shell uname),Linux)
	PATH="$$PWD/$(BIN):$$PATH" auditwheel repair --strip --wheel-dir dist build/wheel/*.whl
else
	mkdir -p dist && cp build/wheel/*.whl dist
endif

# Writes the manual to build/site, and fails on a broken link.
docs: .venv/docs-tools
	$(BIN)/mkdocs build --strict

lint: install .venv/lint-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check $(WORKFLOW)
	$(BIN)/snakemake --lint
	@echo clang-format --dry-run; $(BIN)/clang-format --dry-run --Werror $(NATIVE)

format: .venv/lint-tools
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/snakefmt $(WORKFLOW)
	@echo clang-format -i; $(BIN)/clang-format -i $(NATIVE)

# Run after changing a setting or a binding; tests compare these files with the code.
generate: install
	$(BIN)/smtflow schema > config/schema.json
	$(BIN)/smtflow schema --markdown > docs/config.md
	$(BIN)/python -m nanobind.stubgen -q -r -m smtflow._native -O workflow_scripts/smtflow

# Run after raising a step's version, or changing the demo.
record-steps: install .venv/test-tools
	SMTFLOW_RECORD_STEPS=1 $(BIN)/pytest tests/end_to_end/test_demo.py -k new_version

# Needs Graphviz. `tred` leaves out the edges that a longer path implies.
docs/rulegraph.svg: install $(wildcard rules/*.smk)
	$(BIN)/snakemake --rulegraph -- results/demo/de-en/f2s_rnnlm/test.txt | tred | dot -Tsvg > $@

# Needs uv.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate -o requirements.lock

.venv/created:
	@PYTHON='$(PYTHON)' CXX='$(CXX)' sh workflow_scripts/check_tools.sh
	$(PYTHON) -m venv .venv
	@touch $@

# Without build isolation, the dependencies that have no wheel are built by this setuptools.
.venv/build-tools: .venv/created requirements.lock
	$(INSTALL) scikit-build-core nanobind cmake ninja setuptools
	@touch $@

.venv/installed: .venv/build-tools pyproject.toml CMakeLists.txt $(NATIVE)
	@echo 'Installing, and compiling the C++ core. The first time, this takes a few minutes.'
	PATH="$$PWD/$(BIN):$$PATH" CXX='$(CXX)' $(INSTALL) --no-build-isolation --editable .
	@$(INSTALL) 'sacrebleu[ja,ko]' || echo 'Without MeCab, BLEU of Japanese and Korean counts characters.'
	@touch $@

.venv/test-tools: .venv/build-tools
	PATH="$$PWD/$(BIN):$$PATH" $(INSTALL) deepl hypothesis kenlm libretranslatepy pyarrow pytest pytest-xdist selenium
	@touch $@

.venv/neural-tools: .venv/installed
	$(INSTALL) ctranslate2 huggingface-hub safetensors torch transformers
	@touch $@

.venv/wheel-tools: .venv/created requirements.lock
	$(INSTALL) build $(if $(filter Linux,$(shell uname)),auditwheel patchelf)
	@touch $@

.venv/docs-tools: .venv/created requirements.lock
	$(INSTALL) mkdocs
	@touch $@

.venv/lint-tools: .venv/build-tools
	$(INSTALL) clang-format import-linter mypy ruff snakefmt types-PyYAML types-requests
	@touch $@
