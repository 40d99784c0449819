# A target installs what it needs into .venv first. docs/commands.md describes them.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
READY := .venv/.installed
DEV := .venv/.dev
CHAPTERS ?=
LOWEST ?= _build/lowest

.PHONY: book pdf lab test test-browser test-pdf test-wheel lint record mutate bench
.PHONY: pins lowest clean

book: $(READY)
	$(BIN)/ryzyko build $(CHAPTERS)

pdf: $(READY)
	$(BIN)/ryzyko build $(CHAPTERS) --pdf

lab: $(READY)
	$(BIN)/ryzyko lab notebooks $(CHAPTERS:%=--chapter %)

test: $(DEV)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 8 \
		$(CHAPTERS:%=chapters/%.md)

test-browser: book .venv/.browser
	$(BIN)/pytest -q -m browser -n 2 --dist load tests/browser

test-pdf: pdf $(DEV)
	$(BIN)/pytest -q -m tex tests/print

test-wheel: $(DEV)
	$(BIN)/pytest -q -m wheel tests/test_wheel.py

lint: $(DEV)
	$(BIN)/ruff check lib tests tools benchmarks
	$(BIN)/ruff format --check lib tests tools benchmarks
	$(BIN)/mypy lib tools benchmarks --explicit-package-bases
	$(BIN)/python tools/lint_chapters.py

record: $(DEV)
	RYZYKO_RECORD=1 $(BIN)/pytest -q $(or $(CHAPTERS:%=chapters/%.md),chapters)

mutate: $(DEV)
	$(BIN)/python tools/mutate.py $(CHAPTERS)

bench: .venv/.bench
	$(BIN)/python -m benchmarks

pins:
	$(PYTHON) -m tools.pins

# The test tools come after the build, so that they cannot supply what a reader would lack.
lowest:
	uv venv --clear --python 3.11 $(LOWEST)
	uv pip install --python $(LOWEST) --compile-bytecode --resolution lowest-direct -e .
	$(LOWEST)/bin/ryzyko build $(CHAPTERS) --out $(LOWEST)/book
	uv pip install --python $(LOWEST) --group dev
	$(LOWEST)/bin/pytest -q tests/reader

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) tools/check_python.py
	$(PYTHON) -m venv .venv
	@echo "Installing the pinned packages; this takes a few minutes, once."
	$(PIP) -r requirements.txt -e .
	touch $@

$(DEV): $(READY) requirements-dev.txt
	@echo "Installing the tools of the tests."
	$(PIP) -r requirements-dev.txt
	touch $@

.venv/.browser: $(DEV) tests/browser/requirements.txt
	$(PIP) -r tests/browser/requirements.txt
	touch $@

.venv/.bench: $(DEV) benchmarks/requirements.txt
	$(PIP) --no-deps -r benchmarks/requirements.txt
	touch $@
