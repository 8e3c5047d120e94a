# Each target builds the environment that it needs. Python 3.11 or later must be there.
#
#   make run           serve the lab         (options of `subsetlab` go in ARGS="--port 9000")
#   make lab           open the notebooks of this checkout in JupyterLab
#   make test          run the tests that need no browser (options of pytest go in ARGS="-k theory")
#   make test-pages    drive the pages and the server in Chromium
#   make test-hub      test deploy/ against a real JupyterHub                    (needs npm)
#   make test-site     test `subsetlab site` and `export` in Chromium, under Pyodide (needs npm)
#   make test-binder   replay Binder's build, and open both links in Chromium    (needs micromamba)
#   make pin-binder    renew the versions in binder/environment.yml              (needs micromamba)
#   make test-lowest   run all tests with each dependency at its declared lower bound (needs npm)
#   make lint          ruff, mypy and the direction of imports

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := $(VENV)-lowest
BINDER ?= $(VENV)-binder
PROXY := deploy/node_modules/.package-lock.json
PYODIDE := .pyodide/pyodide-lock.json
PYTEST = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest
WORKERS := --numprocesses=2 --dist=loadfile
ORDINARY := not hub and not site and not binder

.PHONY: run lab test test-pages test-hub test-site test-binder pin-binder test-lowest lint

run: $(VENV)/has-run
	@$(BIN)/subsetlab $(ARGS)

lab: $(VENV)/has-run
	@$(BIN)/subsetlab lab notebooks $(ARGS)

test: $(VENV)/has-test
	$(PYTEST) $(WORKERS) -m "not browser and $(ORDINARY)" $(ARGS)

test-pages: $(VENV)/has-test
	$(PYTEST) $(WORKERS) -m "browser and $(ORDINARY)" $(ARGS)

test-hub: $(VENV)/has-hub $(PROXY)
	$(PYTEST) -m hub tests/deploy $(ARGS)

test-site: $(VENV)/has-test $(PYODIDE)
	$(PYTEST) $(WORKERS) -m site tests/site $(ARGS)

test-binder: $(VENV)/has-binder
	$(BIN)/python binder/environments.py build $(BINDER)
	SUBSETLAB_BINDER=$(BINDER) $(PYTEST) -m binder tests/binder $(ARGS)

pin-binder: $(VENV)/has-binder
	$(BIN)/python binder/environments.py pin

test-lowest: BIN := $(LOWEST)/bin
test-lowest: $(LOWEST)/has-lowest $(PROXY) $(PYODIDE)
	$(PYTEST) $(WORKERS) -m "not binder" $(ARGS)

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(VENV)/has-test: EXTRAS := [test,dask]
$(VENV)/has-hub: EXTRAS := [test,hub]
$(VENV)/has-binder: EXTRAS := [test,binder]
$(VENV)/has-lint: EXTRAS := [lint]
$(VENV)/has-%: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/python -m pip install --quiet --editable ".$(EXTRAS)"
	@touch $@

$(PROXY): deploy/package-lock.json
	npm ci --prefix deploy --no-audit --no-fund

$(PYODIDE): tests/site/assemble.py subsetlab/site/runtime.py | $(VENV)/has-test
	$(VENV)/bin/python -m tests.site.assemble $(@D)

$(VENV)/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "subsetlab needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12"; exit 1; }
	@echo "Building an environment in $(VENV). This takes a minute or two, once."
	$(PYTHON) -m venv $(VENV)

# The oldest releases have wheels for Python 3.11 and 3.12 only.
$(LOWEST)/has-lowest: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip install --quiet --compile-bytecode --python $(LOWEST) \
		--resolution lowest-direct --editable ".[test,dask,hub]"
	@touch $@
