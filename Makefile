# The first Python on PATH that is new enough.
PYTHON ?= $(shell for name in python3 python3.11 python3.12 python3.13 python3.14; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
# These files mark an install as done. Running Tandem takes a smaller one than working on it.
TO_RUN := .venv/installed
TO_DEVELOP := .venv/installed-dev

.PHONY: setup demo serve test lint openapi

setup: $(TO_DEVELOP)

demo: $(TO_RUN)
	@$(BIN)/python examples/demo.py

serve: $(TO_RUN)
	@$(BIN)/tandem serve $(ARGS)

# Each pytest process has servers and workers of its own, so a few are enough.
test: setup
	$(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: $(TO_RUN)
	$(BIN)/python -m tandem_api.openapi > docs/openapi.json

$(BIN)/pip:
	$(or $(PYTHON),$(error Tandem needs Python 3.11 or later. Name it with PYTHON=/path/to/python)) -m venv .venv

$(TO_RUN): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Tandem and its libraries into .venv"
	@$(INSTALL) .
	@touch $@

$(TO_DEVELOP): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Tandem, its libraries and the development tools into .venv"
	@$(INSTALL) '.[dev]'
	@touch $(TO_RUN) $@
