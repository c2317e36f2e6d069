PREFIX ?= /usr/local
FUZZTIME ?= 2m

# A source archive has no commit, and must not borrow that of a repository above it.
COMMIT := $(shell test -e .git && git describe --always --dirty 2>/dev/null)
GO_BUILD := CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X github.com/hlllcount/hlllcount/cmd.commit=$(COMMIT)'

# Tools and peers are fetched into build/ on first use.
TOOLS := $(CURDIR)/build/tools
PYTHON := $(TOOLS)/python/bin
WITH_TOOLS := PATH="$(CURDIR):$(CURDIR)/scripts/peers:$(TOOLS)/bin:$(PYTHON):$$PATH"

.PHONY: build test lint install uninstall dist man fuzz test-cpus test-install test-integration bench bench-spark figures clean

build:
	$(GO_BUILD) -o hlllcount .

test:
	go test ./...

install: build
	scripts/install.sh hlllcount "$(DESTDIR)$(PREFIX)"

uninstall:
	cd "$(DESTDIR)$(PREFIX)" && rm -rf bin/hlllcount share/doc/hlllcount share/man/man[15]/hlllcount* \
		share/bash-completion/completions/hlllcount share/zsh/site-functions/_hlllcount share/fish/vendor_completions.d/hlllcount.fish

dist: build $(TOOLS)/bin/nfpm
	$(WITH_TOOLS) scripts/dist.sh "$(GO_BUILD)"

man:
	go test ./cmd -run TestManPages -update

lint: $(TOOLS)/bin/golangci-lint $(PYTHON)/pytest
	$(TOOLS)/bin/golangci-lint run
	cd scripts/measure && $(TOOLS)/bin/golangci-lint run
	cd internal/kernel/_generate && $(TOOLS)/bin/golangci-lint run
	$(PYTHON)/ruff check scripts
	$(PYTHON)/ruff format --check scripts
	cd scripts && $(PYTHON)/mypy
	shellcheck .ci/run scripts/*.sh
	mandoc -Tlint man/*

fuzz:
	scripts/fuzz.sh $(FUZZTIME)

test-cpus:
	scripts/test-cpus.sh

test-install: dist
	scripts/test-install.sh

test-integration: build $(PYTHON)/pytest $(TOOLS)/jars
	scripts/need.sh redis-server postgresql-15-hll nginx apache2-bin haproxy caddy
	command -v javac >/dev/null || scripts/need.sh default-jdk-headless
	cd scripts && $(WITH_TOOLS) pytest -q integration

bench: build $(PYTHON)/peers
	$(GO_BUILD) -tags purego -o $(TOOLS)/bin/hlllcount-purego .
	-scripts/need.sh goaccess isal tabix
	-test -x $(TOOLS)/bin/cuniq || cargo install -q --root $(TOOLS) cuniq@2.0.0
	-test -x $(TOOLS)/bin/dsrs || cargo install -q --root $(TOOLS) dsrs@0.6.1
	$(WITH_TOOLS) go run -C scripts/measure ./bench -dir $(CURDIR)/build/bench -only '$(ONLY)'

bench-spark: build $(PYTHON)/pytest
	$(WITH_TOOLS) go run -C scripts/measure ./bench -dir $(CURDIR)/build/bench -only 'log lines, `-f 1`' >/dev/null
	$(WITH_TOOLS) PYTHONPATH=scripts/integration python scripts/spark/race.py build/bench/access.log

figures: $(PYTHON)/pytest
	$(WITH_TOOLS) go run -C scripts/measure ./figures -docs $(CURDIR)/docs -only '$(ONLY)'

clean:
	rm -rf hlllcount build dist

$(TOOLS)/bin/golangci-lint:
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

$(TOOLS)/bin/nfpm:
	GOBIN=$(@D) go install github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0

$(TOOLS)/jars: scripts/integration/java/pom.xml
	command -v mvn >/dev/null || scripts/need.sh maven
	rm -rf $@ $@.new
	mvn -B -q -f $< org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies -DoutputDirectory=$@.new
	mv $@.new $@

$(PYTHON)/pytest: scripts/requirements.txt
	python3 -m venv $(TOOLS)/python
	$(PYTHON)/pip install -q -r $<
	touch $@

$(PYTHON)/peers: scripts/peers/requirements.txt $(PYTHON)/pytest
	$(PYTHON)/pip install -q -r $<
	touch $@
