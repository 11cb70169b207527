# make run [DATA=folder|download] [TARGET=main] [CORES=n] [VERBOSE=1]
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
UV := uv==0.13.15

# DATA reaches the shell as a variable, so that spaces, quotes and $ in it stay text.
export DATA_FOLDER := $(if $(subst download,,$(value DATA)),$(value DATA),data)
unexport DATA
ON_DATA = $(if $(value DATA),--config "data_dir=$$DATA_FOLDER")
WORKFLOW = $(BIN)/mfdiffusion run $(TARGET) --cores $(CORES) $(ON_DATA)
export VERBOSE

# uv installs ten times faster than pip, but does not read pip's settings, such as a mirror.
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check
install = $(BIN)/uv pip install --quiet --python .venv --no-deps $(1) || $(PIP) --no-deps $(1)

# Without cached bytecode, each of hundreds of jobs would compile numpy again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run report compare snapshot test test-quick lint install benchmark slurm-test

run: .venv/.run
ifeq ($(value DATA),download)
	@$(BIN)/mfdiffusion download data
endif
	@$(WORKFLOW)

report: run
	@$(WORKFLOW) --report results/report.html

compare: .venv/.run
	$(BIN)/mfdiffusion compare

snapshot: .venv/.run
	$(BIN)/mfdiffusion compare --update

test: lint
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

test-quick: install
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --ignore tests/workflow -m "not slow"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$$PWD/$(BIN):$$PATH" $(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

install: .venv/.dev

benchmark: install
	$(BIN)/python benchmarks/kernels.py "$$DATA_FOLDER"
	$(BIN)/python benchmarks/likelihood.py "$$DATA_FOLDER"
	$(BIN)/python benchmarks/likelihood.py "$$DATA_FOLDER" --similarity
	$(BIN)/python benchmarks/declared_links.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/targets.py "$$DATA_FOLDER"

slurm-test: .venv/.run
	tests/cluster/run.sh $(or $(TARGET),main) $(if $(value DATA),--config "data_dir=$$(realpath "$$DATA_FOLDER")")

.venv/.run: envs/requirements.txt pyproject.toml
	@$(PYTHON) envs/supported.py
	@echo 'Installing the pinned packages in .venv.'
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	-@$(PIP) $(UV)
	@$(call install,--requirement envs/requirements.txt)
	@$(call install,--no-build-isolation --editable .)
	@touch $@

.venv/.dev: .venv/.run envs/requirements-dev.txt
	@$(call install,--requirement envs/requirements-dev.txt)
	-$(BIN)/python -m compileall -qq -j 0 -x /tests/ .venv/lib src
	@touch $@
