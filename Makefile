PYTHON ?= python3
VENV ?= .venv
LINT := .ci/lint

.PHONY: serve test lint lint-python lint-browser benchmark

serve: $(VENV)/.installed
	$(VENV)/bin/collapse-lab serve $(OPTIONS)

test: $(VENV)/.installed-dev
	$(VENV)/bin/pytest $(OPTIONS)

lint: lint-python lint-browser

lint-python: $(VENV)/.installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

lint-browser: $(LINT)/node_modules
	$(LINT)/node_modules/.bin/eslint --config $(LINT)/eslint.config.mjs app/static/js

benchmark: $(VENV)/.installed-dev
	for name in engine studies adaptive page load; do $(VENV)/bin/python -m benchmarks.$$name || exit; done

$(LINT)/node_modules: $(LINT)/package.json
	cd $(LINT) && npm install --silent --no-package-lock --no-audit --no-fund
	touch $@

$(VENV)/bin/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable .
	$(VENV)/bin/pip install --quiet --only-binary av --editable ".[video]" || echo "No av here, so no MP4 export."
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed
