PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: demo test test-browser lint docs bench reference

demo: $(READY)
	$(BIN)/gmpb run -o pymoo:DE -o nevergrad:OnePlusOne -s f1 --seeds 1-10 --environments 2 --out results/demo
	$(BIN)/gmpb report results/demo --reference best --out report.html

# The tests start many interpreters, and none should compile the sources, even where it may write no bytecode.
test: $(READY)
	$(BIN)/python -m compileall -q gmpb_adapters core integrations
	$(BIN)/pytest -q -n auto --maxprocesses 4

test-browser: $(READY)
	$(BIN)/pytest -q -m browser

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/mkdocs build --strict

bench: $(READY)
	$(BIN)/python -m benchmarks.speed

reference: $(READY)
	$(BIN)/python -m benchmarks.reference.build

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
