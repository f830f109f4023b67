PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
CONSTRAINTS = constraints.txt
INSTALL = $(BIN)/python -m pip install --disable-pip-version-check --constraint $(CONSTRAINTS)

.PHONY: run test quick lowest kernels lint lint-python lint-frontend format pins
.NOTPARALLEL:

# ARGS go to `tieline serve` or to pytest: make run ARGS="--port 8080"
run: $(VENV)/.installed
	$(BIN)/tieline serve $(ARGS)

test: kernels
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

# The tests in an environment of their own, with each dependency at its bound in pyproject.toml.
lowest: $(VENV)/.created
	sed -n '/^dependencies/,/^]/s/ *"\([a-z0-9-]*\).*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(VENV)/lowest.txt
	$(MAKE) test VENV=$(VENV)/lowest CONSTRAINTS=$(VENV)/lowest.txt

quick: override ARGS += -m "not slow"
quick: test

# Before the tests, or each of their processes would compile its own.
kernels: $(VENV)/.installed-test
	$(BIN)/python -c "from tieline.regression.warmup import warm_up; warm_up()"
	$(BIN)/python -c "from tieline.calculator.warmup import warm_up_calculator; warm_up_calculator()"
	$(BIN)/python -c "from tieline.intake.lookup.index import prepare_index; prepare_index()"

lint: lint-python lint-frontend

lint-python: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-frontend: node_modules/.package-lock.json
	npm run lint

format: $(VENV)/.installed-lint node_modules/.package-lock.json
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	npm run format

# Resolved in an empty environment, so that nothing installed by hand is pinned.
pins: $(VENV)/.created
	$(PYTHON) -m venv --clear $(VENV)/pins
	$(VENV)/pins/bin/python -m pip install --quiet --editable ".[test,lint]"
	{ head -n 1 constraints.txt && $(VENV)/pins/bin/python -m pip freeze --exclude-editable; } > $(VENV)/pins.txt
	mv $(VENV)/pins.txt constraints.txt
	rm -r $(VENV)/pins

$(VENV)/.created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Tieline needs Python 3.11 or newer. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.installed: $(VENV)/.created pyproject.toml constraints.txt
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.installed-%: $(VENV)/.created pyproject.toml constraints.txt
	$(INSTALL) --editable ".[$*]"
	@touch $@ $(VENV)/.installed

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --no-audit --no-fund
