# Each target installs what it needs, into .venv/ and .tools/.
include configs/training/samples.mk

# One setting for all builds, so that the archive reuses what the tests have compiled.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

VERSION ?= 0.1.0
PYTHON := .venv/bin/python
LINTER := .tools/golangci-lint-2.15.0
RELEASES := bc8359d d865951 9ea3abf
DIST := $(or $(OUT),dist)

.PHONY: build wheel test test-long test-research lint dist model train experiments bench

build:
	go build -o bin/solver ./cmd/solver

INSTALL := .venv/bin/uv pip install --quiet --python $(PYTHON)

.venv/light: pyproject.toml
	python3 -m venv .venv
	$(PYTHON) -m pip install --quiet --no-cache-dir uv
	$(INSTALL) --group test
	touch $@

# PyTorch and the peers: some gigabytes.
.venv/research: .venv/light export/pyproject.toml bench/pyproject.toml
	$(INSTALL) --editable export --editable bench
	touch $@

# A wheel that needs no Go, compiler or network.
wheel: .venv/light
	rm -f $(DIST)/prizecut-*.whl
	.venv/bin/uv build --quiet --wheel --python $(PYTHON) --out-dir $(DIST)

# The engine, and the Python package as it is installed.
test: wheel
	$(INSTALL) --reinstall-package prizecut $(DIST)/prizecut-*.whl
	go test -short ./...
	$(PYTHON) -m pytest python/tests

# The long tests, the programs of earlier releases, and each way to install, outside the checkout.
test-long: wheel
	$(INSTALL) --reinstall-package prizecut $(DIST)/prizecut-*.whl
	scripts/released-programs $(PYTHON) $(RELEASES)
	go test -run ^TestLong ./...
	go test -race -run 'Concurrent|Sixteen' ./solver ./solver/internal/portfolio
	scripts/try-installs $(DIST)/prizecut-*.whl

# Training and the peers.
test-research: .venv/research
	$(PYTHON) -m pytest export/tests bench/tests

$(LINTER):
	GOBIN=$(CURDIR)/.tools go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
	mv .tools/golangci-lint $@

lint: $(LINTER) .venv/research
	$(INSTALL) --group lint
	$(LINTER) run ./...
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

# An archive that needs no Go, Python or network.
dist:
	scripts/dist $(VERSION) $(DIST)

# make model FROM=folder OUT=mine.onnx [MINUTES=10] [FLAGS='-rules rules.yaml'] [KIND=paper] [DEVICE=cpu]
model: build .venv/research
	$(if $(filter-out paper,$(KIND)),$(error give KIND=paper, or no KIND))
	$(PYTHON) -m prizecut_export fit "$$FROM" "$$OUT" --flags="$$FLAGS" $(if $(KIND),--paper --start models/n20.onnx) \
	  --minutes $(or $(MINUTES),10) --device $(or $(DEVICE),cpu)

# make train MODEL=n15 [DEVICE=cpu]. A size starts from the model below it, and mixes in its samples.
below.n15-base = n10
below.n20 = n15-base
below.n25 = n20
collect = bin/solver collect $($(1).$(2)) -first-seed $(3) -out runs/$(1)/$(2)
train: build .venv/research
ifneq ($($(MODEL).mix),)
	scripts/collect-mix runs/$(MODEL) $($(MODEL).mix)
else
	$(if $($(MODEL).train),,$(error give MODEL=general, general-base, n10, n15, n20 or n25, or one of the sizes after paper/))
	$(if $(below.$(MODEL)),$(call collect,$(below.$(MODEL)),train,1000000))
	$(call collect,$(MODEL),train,1000000)
	$(if $($(MODEL).drills),$(call collect,$(MODEL),drills,1000000))
	$(call collect,$(MODEL),validation,2000000)
	$(call collect,$(MODEL),test,3000000)
endif
	$(PYTHON) -m prizecut_export train configs/training/$(MODEL).yaml $(if $(DEVICE),--device $(DEVICE))

# Every table and figure of the paper, into runs/experiments/. make experiments [LIMIT=20]
experiments: build
	for name in table2 figure2 figure3 figure4 mip; do bin/solver experiment -config configs/experiments/$$name.yaml $(if $(LIMIT),-time-limit $(LIMIT)s) || exit; done

# make bench FROM='folder ...' [LIMIT=20]
bench: build .venv/research
	$(PYTHON) -m prizecut_bench $(FROM) --time-limit $(or $(LIMIT),20)
