# make          set up .venv and build the report; ARGS="--configfile config/quick.yaml" goes to Snakemake
# make test     run the tests
# make test-quick   run all but the slow ones
# make lint     check style, types and the direction of imports
# make bench    time each hot path beside its peer
# make scores   rerun the default and the newest vintage, and write their scores into the manual
# make docs     build the API reference in docs/api/, and rewrite docs/glossary.md
# make config   rewrite config/config.yaml and its schema from the code
PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check
# Building a numerical library from source takes long and seldom works. The exceptions are pure Python.
# Snakemake also needs immutables, which has no wheel from Python 3.14 on, and is then compiled.
COMPILED = $(shell $(PYTHON) -c 'import sys; print(",immutables" if sys.version_info >= (3, 14) else "")')
WHEELS = --only-binary :all: --no-binary connection-pool,odfpy$(COMPILED)

.PHONY: report test test-quick lint bench scores docs config

report: .venv/installed
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadgroup $(ARGS)

test-quick: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadgroup -m "not slow" $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	PATH="$(CURDIR)/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint --config offline=true

bench: .venv/installed-dev .venv-cvxportfolio/installed
	$(BIN)/python -m benchmarks $(ARGS)

scores: report
	$(BIN)/snakemake --cores $(CORES) --configfile config/robustness/newest-vintage.yaml
	$(BIN)/python -m netfolio.report.scores default newest-vintage

docs: .venv/installed-dev
	$(BIN)/python -m netfolio.report.glossary
	$(BIN)/python docs/build_api.py docs/api
	@echo "Open docs/api/index.html"

config: .venv/installed
	$(BIN)/python -m netfolio.config.documents

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "netfolio needs Python 3.11 or later: make PYTHON=python3.11")'
	@test -z "$(COMPILED)" || command -v "$${CC:-cc}" >/dev/null || { \
	    echo "From Python 3.14 on, the package immutables needs a C compiler. Install one, or: make PYTHON=python3.13"; \
	    exit 1; }
	$(PYTHON) -m venv .venv
	@echo "Installing the pinned packages into .venv"
	@$(BIN)/python $(INSTALL) $(WHEELS) -r envs/requirements.txt -e . 2>.venv/pins.log || { \
	    echo "The pinned packages cannot all be installed for this Python (see .venv/pins.log). Installing the"; \
	    echo "newest within the ranges of pyproject.toml instead; last digits may differ from the documented ones."; \
	    $(BIN)/python $(INSTALL) --prefer-binary -e .; }
	touch $@

.venv/installed-dev: envs/requirements-dev.txt .venv/installed
	@$(BIN)/python $(INSTALL) $(WHEELS) -r envs/requirements-dev.txt 2>.venv/dev-pins.log || { \
	    echo "The pinned tools cannot all be installed for this Python (see .venv/dev-pins.log). Using the newest."; \
	    $(BIN)/python $(INSTALL) --prefer-binary -e '.[dev,wrds]'; }
	touch $@

.venv-cvxportfolio/installed: envs/cvxportfolio.txt
	$(PYTHON) -m venv .venv-cvxportfolio
	.venv-cvxportfolio/bin/python $(INSTALL) -r envs/cvxportfolio.txt
	touch $@
