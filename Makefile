# Each target first creates .venv and installs what it needs. ARGS="..." passes options on.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: lab test book lint bench

lab: .venv/.course .venv/.kernels
	$(BIN)/lecturekit lab $(ARGS)

# Two test processes already fill two cores, and spinning BLAS threads would only hold them up.
test: export OPENBLAS_NUM_THREADS = 1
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

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("lecturekit needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.course .venv/.dev: .venv/.%: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/pip install --editable ".[$*]"
	@touch $@

# numba keeps a compiled kernel even when a helper in another file has changed.
.venv/.kernels: $(wildcard lecturekit/*/*.py lecturekit/*/*/*.py) | .venv/pyvenv.cfg
	@find lecturekit -name '*.nb[ic]' -delete
	@touch $@
