# The project's own linters, at the versions that `make setup` installs. Turn on: .venv/bin/pre-commit install
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, markdown]
      # These two judge the source as a whole, since a change in one file can break another.
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: &source ^(solver|store|migrations|worker|api|cli)/.*\.py$|^pyproject\.toml$
        pass_filenames: false
      - id: import-linter
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        files: *source
        pass_filenames: false
      - id: page
        name: eslint and prettier (after npm ci)
        entry: npm run lint
        language: system
        files: ^api/tandem_api/web/
        pass_filenames: false
