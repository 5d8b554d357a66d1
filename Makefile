# The first Python on PATH that is new enough.
PYTHON ?= $(shell for name in python3 python3.11 python3.12 python3.13 python3.14; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
# These files mark an install as done. Running Tandem takes a smaller one than working on it.
TO_RUN := .venv/installed
TO_DEVELOP := .venv/installed-dev
# conda-forge's Postgres and Valkey, which Tandem finds here. Without them it uses the wheels' copies.
SERVERS := $(if $(TANDEM_SERVERS_DIR),,$(if $(shell command -v micromamba),.venv/servers/installed))
# Each pytest process has servers and workers of its own, so a few are enough.
PYTEST := $(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder
# No server, no browser and no long search.
QUICK := tests/readers/test_tables.py $(addprefix tests/solver/,plant routing selection solving/test_evaluation.py solving/test_planning.py)

# Tests start hundreds of processes, each of which would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup demo serve test quick coverage lint openapi

setup: $(TO_DEVELOP)

demo: $(TO_RUN) $(SERVERS)
	@$(BIN)/python examples/demo.py

serve: $(TO_RUN) $(SERVERS)
	@$(BIN)/tandem serve $(ARGS)

test: setup $(SERVERS)
	$(PYTEST) $(ARGS)

quick: setup
	$(PYTEST) $(QUICK) $(ARGS)

coverage: setup $(SERVERS)
	$(PYTEST) --cov --cov-report=term --cov-report=html --timeout=900 $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: $(TO_RUN)
	$(BIN)/python -m tandem_api.openapi > docs/openapi.json

$(BIN)/pip:
	$(or $(PYTHON),$(error Tandem needs Python 3.11 or later. Name it with PYTHON=/path/to/python)) -m venv .venv

.venv/servers/installed: | $(BIN)/pip
	@echo "Installing conda-forge's Postgres and Valkey into $(@D)"
	@rm -rf $(@D)
	@micromamba create --quiet --yes --prefix "$(abspath $(@D))" --override-channels --channel conda-forge \
		postgresql=18 valkey-server && touch $@ \
		|| { rm -rf $(@D); echo "That failed, so Tandem will look for others."; }

$(TO_RUN): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Tandem and its libraries into .venv"
	@$(INSTALL) .
	@touch $@

$(TO_DEVELOP): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Tandem, its libraries and the development tools into .venv"
	@$(INSTALL) '.[dev]'
	@touch $(TO_RUN) $@
