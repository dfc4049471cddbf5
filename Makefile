# Each target installs what it needs, into .venv/ and .tools/.
include configs/training/samples.mk

# One setting for all builds, so that the archive reuses what the tests have compiled.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

VERSION ?= 0.1.0
PYTHON := .venv/bin/python
LINTER := .tools/golangci-lint-2.15.0
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF := .tools/apidiff-$(APIDIFF_VERSION)
RELEASE := bc8359d

.PHONY: build test lint dist model train experiments bench

build:
	go build -o bin/solver ./cmd/solver

.venv/installed: export/pyproject.toml bench/pyproject.toml
	python3 -m venv .venv
	$(PYTHON) -m pip install --quiet uv
	.venv/bin/uv pip install --quiet --python $(PYTHON) --editable 'export[dev]' --editable bench
	touch $@

test: build .venv/installed
	bin/solver setup
	go test ./...
	go test -race -run Concurrent ./solver
	$(PYTHON) -m pytest

$(LINTER):
	GOBIN=$(CURDIR)/.tools go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
	mv .tools/golangci-lint $@

$(APIDIFF):
	GOBIN=$(CURDIR)/.tools go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv .tools/apidiff $@

lint: $(LINTER) $(APIDIFF) .venv/installed
	scripts/apidiff $(APIDIFF) $(RELEASE)
	$(LINTER) run ./...
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

# An archive that needs no Go, Python or network.
dist:
	scripts/dist $(VERSION) $(or $(OUT),dist)

# make model FROM=folder OUT=mine.onnx [MINUTES=10] [DEVICE=cpu]
model: build .venv/installed
	$(PYTHON) -m prizecut_export fit "$$FROM" "$$OUT" --start models/n20.onnx --minutes $(or $(MINUTES),10) --device $(or $(DEVICE),cpu)

# make train MODEL=n15 [DEVICE=cpu]. A size starts from the model below it, and mixes in its samples.
below.n15-base = n10
below.n20 = n15-base
below.n25 = n20
collect = bin/solver collect $($(1).$(2)) -first-seed $(3) -out runs/$(1)/$(2)
train: build .venv/installed
	$(if $($(MODEL).train),,$(error give MODEL=n10, n15, n20 or n25, or one of them after paper/))
	$(if $(below.$(MODEL)),$(call collect,$(below.$(MODEL)),train,1000000))
	$(call collect,$(MODEL),train,1000000)
	$(if $($(MODEL).drills),$(call collect,$(MODEL),drills,1000000))
	$(call collect,$(MODEL),validation,2000000)
	$(call collect,$(MODEL),test,3000000)
	$(PYTHON) -m prizecut_export train configs/training/$(MODEL).yaml $(if $(DEVICE),--device $(DEVICE))

# Every table and figure of the paper, into runs/experiments/.
experiments: build
	for name in table2 figure2 figure3 figure4 mip; do bin/solver experiment -config configs/experiments/$$name.yaml || exit; done

# make bench FROM='folder ...' [LIMIT=20]
bench: build .venv/installed
	$(PYTHON) -m prizecut_bench $(FROM) --time-limit $(or $(LIMIT),20)
