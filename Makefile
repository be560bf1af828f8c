PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(wildcard plr_tool/*/_[a-z]*.py)
RELEASE := aa32914
DEMO := test-data/genome

.PHONY: demo test lint bench install

demo: $(VENV)/installed
	$(BIN)/plr --version
	$(BIN)/plr study $(DEMO)/notung $(DEMO)/ranger $(DEMO)/eccetera -o build/demo

test: install
	$(BIN)/pytest -n auto $(PYTEST_ARGS)

lint: install node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	npm run --silent lint

bench: install .venv-rivals/installed .venv-release/installed
	for script in $(or $(BENCH),benchmarks/bench_*.py); do $(BIN)/python $$script || exit 1; done

install: $(VENV)/installed $(VENV)/tools

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

# A compiled kernel hides its source, so it is rebuilt whenever the source changes.
$(VENV)/installed: $(VENV)/pyvenv.cfg pyproject.toml setup.py $(KERNELS)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/tools: $(VENV)/pyvenv.cfg pyproject.toml
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["dev"], sep="\n")' > $@.txt
	$(BIN)/pip install --quiet --requirement $@.txt
	touch $@

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --silent --ignore-scripts
	touch $@

# parle declares a Python version and dependencies that it does not need.
.venv-rivals/installed:
	$(PYTHON) -m venv .venv-rivals
	.venv-rivals/bin/pip install --quiet --ignore-requires-python --no-deps parle==0.0.3 revolutionhtl==2.0.1
	.venv-rivals/bin/pip install --quiet --no-warn-conflicts networkx pandas
	touch $@

# The last release is the baseline for whole commands.
.venv-release/installed:
	rm -rf .venv-release
	$(PYTHON) -m venv .venv-release
	git archive --prefix=source/ $(RELEASE) | tar -x -C .venv-release
	.venv-release/bin/pip install --quiet .venv-release/source
	touch $@

-include galaxy/galaxy.mk
