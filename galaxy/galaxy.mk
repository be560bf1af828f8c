# Galaxy has an environment of its own, so that it stays out of the package's dependencies.
GALAXY_VENV ?= .venv-galaxy
GALAXY_PORT ?= 8080
GALAXY_RUN := TOOL_BIN=$(abspath $(BIN)) GALAXY_BIN=$(abspath $(GALAXY_VENV))/bin

.PHONY: galaxy test-galaxy planemo-test

galaxy: $(VENV)/installed $(GALAXY_VENV)/installed
	@$(GALAXY_RUN) exec galaxy/serve.sh .galaxy $(GALAXY_PORT)

test-galaxy: install $(GALAXY_VENV)/installed
	$(GALAXY_RUN) galaxy/test.sh

planemo-test: $(VENV)/installed $(GALAXY_VENV)/installed
	$(GALAXY_RUN) galaxy/test.sh $(or $(TOOL),$(error Name a tool: make planemo-test TOOL=plr_study))

$(GALAXY_VENV)/installed: galaxy/requirements.txt
	$(PYTHON) -m venv $(GALAXY_VENV)
	$(GALAXY_VENV)/bin/pip install --quiet uv
	$(GALAXY_VENV)/bin/uv pip install --quiet --compile-bytecode --python $(GALAXY_VENV)/bin/python --requirement $<
	touch $@
