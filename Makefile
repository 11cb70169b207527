# make run [DATA=folder|download] [CORES=n] [TARGET=main]
PYTHON ?= python3
CORES ?= all
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# DATA goes to the shell as a variable, so that spaces, quotes and $ in it stay text.
export DATA_FOLDER := $(if $(filter download,$(value DATA)),data,$(value DATA))
unexport DATA
SNAKEMAKE = $(BIN)/python -m snakemake $(TARGET) --cores $(CORES) $(if $(value DATA),--config "data_dir=$$DATA_FOLDER")

.PHONY: run test lint install report compare benchmark slurm-test

run: $(VENV)/.run
	$(if $(filter download,$(value DATA)),$(BIN)/mfdiffusion download data)
	$(SNAKEMAKE)

test: lint
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

install: $(VENV)/.dev

$(VENV)/.run: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(PIP) --no-deps --requirement envs/requirements.txt
	$(PIP) --no-deps --no-build-isolation --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.run envs/requirements-dev.txt
	$(PIP) --no-deps --requirement envs/requirements-dev.txt
	touch $@
