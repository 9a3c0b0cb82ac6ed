# PyQGIS lives in the system's interpreter.
PYTHON ?= /usr/bin/python3
OLDEST_PYTHON ?= python3.9
WORKERS = 2
TOOLS = build/tools
OLDEST = build/oldest
RIVALS = build/rivals

.PHONY: setup demo picture translations reference test test-slow test-oldest lint package test-release bench clean

setup:
	@scripts/setup.sh

demo: setup
	rm -rf build/demo
	$(PYTHON) scripts/demo.py "$$($(PYTHON) scripts/package.py build)" build/demo

test: setup
	$(PYTHON) -m pytest -q -n $(WORKERS)

test-slow: setup
	$(PYTHON) -m pytest -q -n $(WORKERS) -m "slow and not release"

$(OLDEST)/ready: scripts/oldest.txt
	$(OLDEST_PYTHON) -m venv $(OLDEST)
	$(OLDEST)/bin/pip install -q --only-binary :all: -r scripts/oldest.txt
	touch $@

test-oldest: $(OLDEST)/ready
	$(OLDEST)/bin/python -m pytest -q -n $(WORKERS) tests/algorithms

picture: setup
	rm -rf build/picture
	ZIP="$$($(PYTHON) scripts/package.py "$(CURDIR)/build")" PICTURE="$(CURDIR)/docs/explorer.png" \
	  scripts/window.sh build/picture scripts/picture.py

# `make translations NEW=fi` starts a language. Without NEW, those in i18n/ are updated and compiled.
translations: setup
	for file in $(wildcard i18n/*.ts) $(NEW:%=i18n/centdian_%.ts); do \
	  $(PYTHON) scripts/translations.py $$file && lrelease $$file || exit 1; \
	done

reference:
	$(PYTHON) scripts/reference.py

$(TOOLS)/ready: scripts/requirements.txt
	scripts/setup.sh python3-venv
	$(PYTHON) -m venv $(TOOLS)
	$(TOOLS)/bin/pip install -q -r scripts/requirements.txt
	touch $@

# The checks that are about the plugin read it as it is shipped, out of the ZIP.
lint: $(TOOLS)/ready
	$(TOOLS)/bin/ruff check .
	$(TOOLS)/bin/ruff format --check .
	rm -rf build/shipped
	$(PYTHON) -m zipfile -e "$$($(PYTHON) scripts/package.py build)" build/shipped
	cp -r scripts/*.py bench build/shipped
	cd build/shipped && ../tools/bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy .
	$(TOOLS)/bin/bandit -q -r build/shipped/centdian
	cd build/shipped && find centdian -type f -exec ../tools/bin/detect-secrets-hook -n {} +
	$(TOOLS)/bin/flake8 --select QGS build/shipped/centdian

package: $(TOOLS)/ready
	rm -rf dist
	$(PYTHON) scripts/package.py dist
	$(TOOLS)/bin/python -m build --outdir dist

test-release: setup
	scripts/setup.sh python3-venv
	$(PYTHON) -m pytest -q -n $(WORKERS) -m release

$(RIVALS)/ready: bench/requirements.txt
	scripts/setup.sh python3-venv
	$(PYTHON) -m venv $(RIVALS)
	$(RIVALS)/bin/pip install -q -r bench/requirements.txt
	touch $@

bench: setup $(RIVALS)/ready
	$(PYTHON) -m bench solver toolbox scale tools roads city plans study calls calibrate workload whole forecast orlib
	$(RIVALS)/bin/python -m bench rivals

clean:
	rm -rf build dist
