PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bounds lint docs

demo: .venv/has-levelot
	$(BIN)/levelot example irlls-v --out .venv/irlls-v.json
	$(BIN)/levelot solve .venv/irlls-v.json

test: .venv/has-dev
	$(BIN)/pytest -q -n 2

# The kernels again, with every index checked. They are cached apart from the usual ones.
bounds: .venv/has-dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q tests/compiled/test_vectors.py tests/heuristics/test_walk.py \
		tests/heuristics/test_core.py tests/evaluation/test_lot_sizing.py tests/faults/test_limits.py \
		tests/modes/test_against_enumeration.py

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-dev
	$(BIN)/mkdocs build --strict

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-levelot: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/has-levelot
