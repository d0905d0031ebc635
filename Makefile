PYTHON ?= python3
# Relative, so that the clone's own path may hold a space.
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Tests start many processes; without cached bytecode each would compile scipy again.
unexport PYTHONDONTWRITEBYTECODE
NPM := cd client_pwa && ../$(BIN)/npm

APP := server/fieldtally/built/app/index.html
APP_SOURCES := $(shell find client_pwa shared/locales shared/contract \
	-name node_modules -prune -o -type f -print)

.PHONY: setup demo test lint lint-python lint-app vitest format contract bench chromium constraints dist

setup: $(APP)

demo: setup
	$(BIN)/fieldtally demo $(if $(PORT),--port $(PORT))

test:
	$(MAKE) --no-print-directory -j3 chromium lint vitest
	$(BIN)/pytest -n 2 --dist worksteal

lint: lint-python lint-app setup

lint-python: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

lint-app: client_pwa/node_modules/installed
	$(NPM) run check

vitest: client_pwa/node_modules/installed
	$(NPM) test

format: .venv/installed client_pwa/node_modules/installed
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .
	$(NPM) run format

contract: .venv/installed
	$(BIN)/python -m fieldtally_core.contract shared/contract/schemas

bench: setup chromium
	$(BIN)/python -m tests.bench $(ONLY)

dist: .venv/installed
	$(BIN)/python deploy/dist.py $(PLATFORM) $(if $(FOR_PYTHON),--python $(FOR_PYTHON))

chromium: .venv/installed
	@sh deploy/ensure_chromium.sh

constraints: .venv/installed
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header \
		--no-annotate pyproject.toml -o deploy/constraints.txt

.venv/installed: pyproject.toml deploy/constraints.txt
	test -x $(BIN)/uv || ($(PYTHON) -m venv .venv && $(BIN)/pip install -q -c deploy/constraints.txt uv)
	FIELDTALLY_SKIP_APP_BUILD=1 $(BIN)/uv pip install --quiet --python $(BIN)/python \
		-c deploy/constraints.txt -e ".[dev]"
	touch $@

client_pwa/node_modules/installed: client_pwa/package-lock.json | .venv/installed
	$(NPM) ci --include=dev --no-audit --no-fund
	touch $@

$(APP): .venv/installed client_pwa/node_modules/installed $(APP_SOURCES)
	$(NPM) run build
