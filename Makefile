PYTHON ?= python3
VENV ?= .venv
LINT := .ci/lint
NEWEST := .venv-newest
NEWEST_TESTS := tests/app/test_lab.py tests/app/test_stream.py \
	$(addprefix tests/browser/test_,live_view.py component.py hosts.py stream.py server.py)

# The tests start a hundred Pythons, and each would compile the lab's source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: serve site docs test test-slow test-all test-newest lint lint-python lint-browser benchmark

serve: $(VENV)/.installed
	$(VENV)/bin/collapse-lab serve $(OPTIONS)

site: docs
	$(VENV)/bin/collapse-lab site public $(OPTIONS)

docs: $(VENV)/.installed-docs
	$(VENV)/bin/python docs/tools/update.py
	$(VENV)/bin/python docs/tools/build.py

test: $(VENV)/.installed-dev
	$(VENV)/bin/pytest -m "not slow" $(OPTIONS)

test-slow: $(VENV)/.installed-dev
	$(VENV)/bin/pytest -m slow $(OPTIONS)

test-all: $(VENV)/.installed-dev
	$(VENV)/bin/pytest $(OPTIONS)

# Debian's Python holds Panel and Bokeh back, so these run again on the newest of all three.
test-newest: $(NEWEST)/bin/pip
	$(NEWEST)/bin/pip install --quiet --upgrade panel bokeh holoviews param --editable ".[dev]"
	$(NEWEST)/bin/pytest $(NEWEST_TESTS) $(OPTIONS)

lint: lint-python lint-browser

lint-python: $(VENV)/.installed-dev build/typing
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

lint-browser: $(LINT)/node_modules
	$(LINT)/node_modules/.bin/eslint --config $(LINT)/eslint.config.mjs app/static/js

benchmark: $(VENV)/.installed-dev
	for name in results engine studies adaptive slices matter potential method moments page load site; do $(VENV)/bin/python -m benchmarks.$$name || exit; done

build/typing:
	mkdir -p $@/collapse_lab
	ln -s ../../../app ../../../solver ../../../app/public/__init__.py $@/collapse_lab

$(LINT)/node_modules: $(LINT)/package.json
	cd $(LINT) && npm install --silent --no-package-lock --no-audit --no-fund
	touch $@

$(VENV)/bin/pip:
	$(PYTHON) -m venv $(VENV)

$(NEWEST)/bin/pip:
	.ci/newest-python $(NEWEST)

$(VENV)/.installed: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable .
	$(VENV)/bin/pip install --quiet --only-binary av --editable ".[video]" || echo "No av here, so no MP4 export."
	touch $@

$(VENV)/.installed-docs: $(VENV)/.installed
	$(VENV)/bin/pip install --quiet --editable ".[docs]"
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed $(VENV)/.installed-docs
