PYTHON ?= python3
VENV := .venv

.PHONY: serve test lint benchmark

serve: $(VENV)/.installed
	$(VENV)/bin/panel serve app $(OPTIONS)

test: $(VENV)/.installed-dev
	$(VENV)/bin/pytest $(OPTIONS)

lint: $(VENV)/.installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

benchmark: $(VENV)/.installed-dev
	for name in kernel adaptive studies page load; do $(VENV)/bin/python -m benchmarks.$$name || exit; done

$(VENV)/bin/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed
