# Reduces every campaign under raw_data/. Make only says how far to go: flumeforce alone judges,
# run by run, what is stale, so none of the stages is a file target.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := -m pip install --quiet --disable-pip-version-check
INSTALLED := $(VENV)/.installed
TEST_TOOLS := $(VENV)/.test-tools
LOWEST := $(VENV)-lowest

STAGES := ingest waves kinematics fit separate summarize plot report
PAPERS := $(patsubst pipeline/flumeforce/papers/%/page.py,--paper %,\
    $(wildcard pipeline/flumeforce/papers/*/page.py))

# The shell names the campaigns, since make would stumble over a folder such as "D=30 mm".
ifdef CAMPAIGN
override CAMPAIGN := $(value CAMPAIGN)
export CAMPAIGN
CAMPAIGNS := "raw_data/$$CAMPAIGN"
else
CAMPAIGNS := $(if $(wildcard raw_data/*/campaign.toml),raw_data/*/campaign.toml)
endif

# Exit status 1 means that some runs failed and the rest are written, which is no reason to stop.
update = @$(BIN)/flumeforce update $1 || [ $$? -eq 1 ]

.PHONY: all papers $(STAGES) test test-lowest bench clean help
.NOTPARALLEL: # flumeforce uses every core itself

all: report ## Everything; CAMPAIGN=name for one campaign
	$(call update,$(CAMPAIGNS) $(if $(CAMPAIGN),,$(PAPERS)))

papers: $(INSTALLED) ## The five papers' figures and pages
	$(call update,$(PAPERS))

ingest: $(INSTALLED)
waves: ingest
kinematics: waves
fit: kinematics
separate: fit
summarize: separate
plot: summarize
report: plot

# One call takes each run along the whole chain, so only the stage that was asked for makes it.
$(STAGES):
	$(if $(filter $@,$(MAKECMDGOALS)),$(call update,$(CAMPAIGNS) --until $@))

test: $(TEST_TOOLS) ## Run ruff, mypy, the check of layers and pytest
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	OMP_NUM_THREADS=1 $(BIN)/pytest -n auto

test-lowest: $(LOWEST)/.installed ## Run pytest with the lowest versions allowed; needs Python 3.11
	OMP_NUM_THREADS=1 $(LOWEST)/bin/pytest -n auto

bench: $(INSTALLED) ## Measure speed and memory; installs the peers in an environment of their own
	$(BIN)/python benchmarks/run.py

clean: $(INSTALLED) ## Delete what flumeforce made in processed/ and reports/, and nothing else
	@$(BIN)/flumeforce clean

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1	\2/p' Makefile
	@echo 'make STAGE	Stop after one of: $(STAGES)'

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "flumeforce needs Python 3.11 or later. Try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python $(PIP) -c constraints.txt -e .
	@touch $@

$(TEST_TOOLS): $(INSTALLED)
	$(BIN)/python $(PIP) -c constraints.txt -e '.[test]'
	@touch $@

# Each "name>=version" of pyproject.toml is pinned as name==version.
$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -n 's/^ *"\([A-Za-z0-9_-]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(LOWEST)/floors.txt
	$(LOWEST)/bin/python $(PIP) -c $(LOWEST)/floors.txt -e '.[test]'
	@touch $@
