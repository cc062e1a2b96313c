PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: demo test test-browser lint docs bench

demo: $(READY)
	$(BIN)/gmpb run -o pymoo:DE -o nevergrad:TwoPointsDE -s f1 --seeds 1 --environments 5 --change-frequency 5000

test: $(READY)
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
	$(BIN)/python benchmarks/speed.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
