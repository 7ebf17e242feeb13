PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# The newest for which DVC's and the OCR's dependencies have wheels.
NEWEST_PYTHON ?= 3.14
UV_VERSION := 0.13.15
export DVC_NO_ANALYTICS := 1
export DENO_NO_UPDATE_CHECK := 1

.PHONY: build test test-lowest test-newest test-versions demo web bench pins clean

build: $(READY)
	$(BIN)/beltpipe build

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/deno lint
	$(BIN)/deno fmt --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest -q -n auto

# The tests again at both ends of what pyproject.toml allows, each in a new environment.
test-versions: test-lowest test-newest

test-lowest: VERSIONS = --resolution lowest-direct
test-lowest: INTERPRETER = 3.11
test-newest: INTERPRETER = $(NEWEST_PYTHON)
test-lowest test-newest: $(READY)
	$(BIN)/uv venv --quiet --clear --python $(INTERPRETER) .venv/$@
	$(BIN)/uv pip install --python .venv/$@ --compile-bytecode $(VERSIONS) -r pyproject.toml --all-extras
	$(BIN)/uv pip freeze --python .venv/$@ > .venv/$@/held.txt
	$(BIN)/uv pip install --python .venv/$@ --compile-bytecode --constraints .venv/$@/held.txt --group dev --editable .
	.venv/$@/bin/python -m pytest -q -n auto $(TESTS)

demo: $(READY)
	$(BIN)/python examples/demo/run.py build/demo

# BUNDLE is a version or a path; by default the newest release. It needs npm.
web: $(READY)
	$(BIN)/python examples/web/assemble.py build/web $(if $(BUNDLE),--bundle "$(BUNDLE)")

# DATA is the folder of public test documents; see docs/benchmarks.md.
bench: $(READY)
	$(BIN)/python benchmarks/run.py $(if $(DATA),--data "$(DATA)") $(if $(TRAPS),--traps "$(TRAPS)") \
		$(if $(PEER_PYTHON),--peer-python "$(PEER_PYTHON)")

# Pins for every platform, with no registry's address in them.
pins: $(READY)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra pipeline --extra ocr --group dev pyproject.toml --output-file requirements.txt

clean:
	rm -rf .venv build

# uv installs the stack several times faster than pip. Without bytecode every command starts slowly.
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv==$(UV_VERSION)
	$(BIN)/uv pip install --python $(BIN)/python --compile-bytecode --quiet -r requirements.txt
	$(BIN)/uv pip install --python $(BIN)/python --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q evaluator pipeline
	touch $@
