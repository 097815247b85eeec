# Needs only Python 3.11+ and make: uv goes into .tools/, the locked packages into .venv/.
PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin

.PHONY: serve test lint openapi install

serve: $(UV)  ## Run the API, the workers and the embedded store. Flags: make serve ARGS="--port 9000"
	$(UV) sync --quiet --locked --inexact --no-dev --python $(PYTHON)
	exec $(BIN)/sparewise serve $(ARGS)

test: install  ## Run the tests.
	$(BIN)/pytest $(ARGS)

lint: install  ## Check style everywhere and types in the source.
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

openapi: install  ## Export the specification from the app.
	$(BIN)/python -m sparewise.service.specification > openapi/openapi.json

install: $(UV)
	$(UV) sync --quiet --locked --inexact --python $(PYTHON)

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet uv==0.13.15
