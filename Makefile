PYTHON ?= python3
BIN = .venv/bin
CORE_MODELS = Exp Alpha Exp2 NMDA AmpaNmda ampa5 ampa9 TsodyksMarkram Quantal GapJunction

.PHONY: demo test

demo: .venv/installed
	$(BIN)/pysyn validate $(CORE_MODELS)

test: .venv/installed-for-tests
	$(BIN)/pysyn build > /dev/null
	$(BIN)/python -m pytest -n 2 --dist worksteal

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-for-tests: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	touch $@ .venv/installed
