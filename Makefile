# Reduces every campaign under raw_data/. Each stage's table is a file target; within a stage,
# flumeforce itself works out which runs are stale.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FLUMEFORCE := $(BIN)/flumeforce
INSTALLED := $(VENV)/.installed
TEST_TOOLS := $(VENV)/.test-tools
STAGES := ingest waves kinematics fit separate summarize plot report
CODE := $(shell find pipeline -type f ! -path '*/__pycache__/*')

# Make splits words at spaces, so a space in a folder's name is carried as a question mark.
space := $(subst ,, )
spaced = $(subst ?,$(space),$1)
escaped = $(subst ?,\$(space),$1)
quoted = '$(subst ','\'',$(call spaced,$1))'

ALL_CAMPAIGNS := $(shell for f in raw_data/*/campaign.toml; do \
    [ -f "$$f" ] && basename "$$(dirname "$$f")" | tr ' ' '?'; done)
ALL_PAPERS := $(patsubst pipeline/flumeforce/papers/%/__init__.py,%,\
    $(wildcard pipeline/flumeforce/papers/*/__init__.py))
ifdef CAMPAIGN
CAMPAIGNS := $(subst $(space),?,$(CAMPAIGN))
ifeq ($(filter $(CAMPAIGNS),$(ALL_CAMPAIGNS)),)
$(error raw_data/$(CAMPAIGN)/campaign.toml does not exist. The campaigns are: $(ALL_CAMPAIGNS))
endif
else
CAMPAIGNS := $(ALL_CAMPAIGNS)
PAPERS := $(ALL_PAPERS)
endif

table = $(call escaped,processed/$1/$2.csv)
tables = $(foreach campaign,$1,$(call table,$(campaign),$2))

.PHONY: all papers $(STAGES) test bench clean help FORCE
all: $(call tables,$(CAMPAIGNS),report) $(PAPERS:%=reports/papers/%/index.html) ## Everything; CAMPAIGN=name for one
papers: $(ALL_PAPERS:%=reports/papers/%/index.html) ## The five papers' figures and pages
$(foreach stage,$(STAGES),$(eval $(stage): $(call tables,$(CAMPAIGNS),$(stage))))

test: $(TEST_TOOLS) ## Run ruff, mypy, the check of layers and pytest
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	OMP_NUM_THREADS=1 $(BIN)/pytest -n auto

bench: $(INSTALLED) ## Measure speed and memory; installs the peers in an environment of their own
	$(BIN)/python benchmarks/run.py

clean: ## Delete processed/ and reports/; raw_data/ is never touched
	rm -rf processed reports

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/make \1	\2/p' Makefile
	@echo 'make STAGE	Stop after one of: $(STAGES)'

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "flumeforce needs Python 3.11 or later. Try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

$(TEST_TOOLS): $(INSTALLED)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[test]'
	@touch $@

# Records cannot be prerequisites: their names are free, and they may lie outside raw_data/ or
# arrive with old dates. So find is asked whether an input has changed since it was read, or an
# output since the report was written. A complaint about a missing file counts as a change too.
changed = $(if $(shell p=$(call quoted,processed/$1); { \
    find -L $(call quoted,raw_data/$1) -cnewer "$$p/ingest.csv"; \
    xargs -0 sh -c 'find -L "$$@" -cnewer "$$0"' "$$p/ingest.csv" < "$$p/.inputs"; \
    [ "$$p/ingest.csv" -nt "$$p/report.csv" ] || [ ! -f "$$p/report.csv" ] || \
    find "$$p" $(call quoted,reports/$1) -mindepth 1 ! -name report.csv -cnewer "$$p/report.csv"; \
    } 2>&1 | head -n 1),FORCE)

# Exit status 1 means that some runs failed and the rest are written, so make goes on.
define stage_rule
$(call table,$1,$2): $3
	$4
	@$(FLUMEFORCE) $2 $(call quoted,raw_data/$1) || [ $$$$? -eq 1 ]
	@touch $(call quoted,processed/$1/$2.csv)
endef

simulate = @if grep -qs '^\[simulation' $(call quoted,raw_data/$1/campaign.toml); then \
    $(FLUMEFORCE) simulate $(call quoted,raw_data/$1); fi
LATER := $(wordlist 2,99,$(STAGES))
$(foreach c,$(ALL_CAMPAIGNS),\
    $(eval $(call stage_rule,$c,ingest,$(INSTALLED) $(CODE) $(call changed,$c),$(call simulate,$c)))\
    $(foreach pair,$(filter-out report:,$(join $(STAGES:%=%:),$(LATER))),\
        $(eval $(call stage_rule,$c,$(lastword $(subst :, ,$(pair))),$(call table,$c,$(firstword $(subst :, ,$(pair))))))))

define paper_rule
reports/papers/$1/index.html: $(INSTALLED) $(CODE) $(wildcard raw_data/digitised/$1 raw_data/digitised/$1/*) $(call tables,$(filter $1 $1_%,$(ALL_CAMPAIGNS)),report)
	@$(FLUMEFORCE) papers $1 || [ $$$$? -eq 1 ]
	@touch $$@
endef
$(foreach paper,$(ALL_PAPERS),$(eval $(call paper_rule,$(paper))))
