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

# pymoo frees large arrays in every iteration, and glibc hands them back to the system, only to ask for them again.
# Keeping that memory halves the time of pymoo's PSO on f11, and leaves its scores equal to the bit.
reference: $(READY)
	MALLOC_MMAP_MAX_=0 MALLOC_TRIM_THRESHOLD_=1000000000 $(BIN)/python -m benchmarks.reference.build

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
