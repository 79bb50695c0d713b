# Each target first creates .venv and installs what it needs. ARGS="..." passes options on.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test book lint bench

lab: .venv/.course .venv/.kernels
	$(BIN)/lecturekit lab $(ARGS)

test: .venv/.dev .venv/.kernels
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

book: .venv/.course .venv/.kernels
	$(BIN)/lecturekit book --strict $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev .venv/.kernels
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("lecturekit needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.course .venv/.dev: .venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --editable ".[$*]"
	@touch $@

# numba keeps a compiled kernel even when a helper in another file has changed.
.venv/.kernels: $(wildcard lecturekit/*/*.py lecturekit/*/*/*.py) | $(BIN)/pip
	@find lecturekit -name '*.nb[ic]' -delete
	@touch $@
