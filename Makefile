# Needs only Python 3.11+ and make: uv goes into .tools/, the locked packages into .venv/.
PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin
SDK ?= sdk
SPECIFICATION ?= openapi/openapi.json
GENERATED := sdk-java sdk-csharp sdk-go

# uv installs no bytecode, and with this set every start would spend seconds making it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: serve test lint bench openapi sdk sdk-python sdk-typescript $(GENERATED) install

serve: $(UV)  ## Run the API, the workers and the embedded store. Flags: make serve ARGS="--port 9000"
	$(UV) sync --quiet --locked --inexact --no-dev --python $(PYTHON)
	exec $(BIN)/sparewise serve $(ARGS)

test: install  ## Run the tests.
	$(BIN)/pytest $(ARGS)

lint: install node_modules  ## Check style everywhere, and types and the direction of imports in the source.
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=.typing $(BIN)/lint-imports --no-cache
	$(BIN)/pyright
	npm run --silent lint

bench: install  ## Run the benchmarks beside their peers. Some only: make bench ARGS="search throughput"
	$(UV) sync --quiet --locked --inexact --group bench --python $(PYTHON)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks $(ARGS)

openapi: install  ## Export the specification from the app, and write docs/reference/ from it.
	$(BIN)/python openapi/export.py > openapi/openapi.json
	$(BIN)/python openapi/reference.py

sdk: sdk-python sdk-typescript $(GENERATED)  ## Generate every client into sdk/. It needs Node.js and Java.

sdk-python: install
	mkdir -p $(SDK)
	PATH="$(CURDIR)/$(BIN):$$PATH" openapi-python-client generate --fail-on-warning --overwrite \
		--path $(SPECIFICATION) --config openapi/python-client.yaml --meta uv \
		--output-path $(SDK)/python

sdk-typescript: openapi/node_modules
	openapi/node_modules/.bin/openapi-typescript $(SPECIFICATION) \
		--default-non-nullable false --output $(SDK)/typescript/sparewise.d.ts

$(GENERATED): sdk-%: install
	JAVA_OPTS=-XX:TieredStopAtLevel=1 $(BIN)/openapi-generator-cli generate \
		--input-spec $(SPECIFICATION) --config openapi/$*-client.yaml --generator-name $* \
		--global-property apiTests=false,modelTests=false --output $(SDK)/$*

node_modules openapi/node_modules: %node_modules: %package-lock.json
	npm ci --prefix $(@D) --no-audit --no-fund
	touch $@

install: $(UV)
	$(UV) sync --quiet --locked --inexact --python $(PYTHON)

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet uv==0.13.15
