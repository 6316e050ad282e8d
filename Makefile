PYTHON ?= python3
SPEC ?= paper
OUT ?= results
BIN := .venv/bin
SLOW_TESTS := tests/orchestrator/engine tests/test_docs.py tests/releases \
	tests/orchestrator/data/test_real_sizes.py

.PHONY: sweep figures test test-slow test-cluster bench lint

sweep: .venv/.installed
	@$(BIN)/predofl sweep "$(SPEC)" --out "$(OUT)" $(ARGS)

figures: .venv/.installed
	@$(BIN)/predofl figures "$(OUT)"

test: .venv/.installed-dev
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder \
		$(addprefix --ignore=,tests/cluster $(SLOW_TESTS)) $(ARGS)

test-slow: .venv/.installed-dev
	$(BIN)/pytest -n 2 --dist loadfile $(SLOW_TESTS) $(ARGS)

# These tests mostly wait, so more of them run at once than there are cores.
test-cluster: .venv/.installed-dev
	$(BIN)/pytest -n 3 tests/cluster $(ARGS)

bench: .venv/.installed
	@$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "predofl needs Python 3.11 to 3.14; name one with make PYTHON=...")'
	@echo "Installing predofl and its pinned dependencies into .venv." >&2
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e . >&2
	@touch $@

.venv/.installed-dev: .venv/.installed
	@echo "Installing the development tools into .venv." >&2
	@$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]' >&2
	@touch $@
