PYTHON ?= python3
BIN = .venv/bin
PYTEST = $(BIN)/python -m pytest -n 2 --dist worksteal
CORE_MODELS = Exp Alpha Exp2 NMDA AmpaNmda ampa5 ampa9 TsodyksMarkram Quantal GapJunction
QUICK_TESTS = tests/inputs tests/mathematics/test_reference.py tests/published/test_receptors.py \
	tests/published/test_release.py tests/published/test_learning.py tests/built_ins/test_coming_from.py

.PHONY: demo test test-all check docs

demo: .venv/installed
	$(BIN)/pysyn validate $(CORE_MODELS)

test: .venv/installed-for-tests
	$(BIN)/pysyn build > /dev/null
	$(PYTEST) -m "not exhaustive"

test-all: test
	$(PYTEST) -m exhaustive

check: .venv/installed-for-tests
	ci/lint.sh
	$(PYTEST) --quiet -m "not exhaustive" $(QUICK_TESTS)

docs: .venv/installed-for-docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs build/site
	@echo "The manual is in build/site/index.html"

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-for-tests: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	touch $@ .venv/installed .venv/installed-for-docs

.venv/installed-for-docs: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[docs]'
	touch $@ .venv/installed
