PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
# Two workers keep two cores busy, so the libraries need no threads of their own.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder

.PHONY: reproduce test test-fast lint benchmark

reproduce: $(READY)
	$(BIN)/snakemake --cores 16

# The tests start Python dozens of times, and many containers set PYTHONDONTWRITEBYTECODE.
test: $(READY)
	$(BIN)/python -m compileall -q pso_core
	$(PYTEST)

test-fast: $(READY)
	$(PYTEST) -m "not slow"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(READY)
	$(BIN)/pip install --quiet --constraint requirements.txt pygmo pyswarms
	$(BIN)/python benchmarks/speed.py

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@
