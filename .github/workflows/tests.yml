# The tests on each system. `.ci/run` also checks the PDFs and the pages, on Linux.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      OMP_NUM_THREADS: "1"
      OPENBLAS_NUM_THREADS: "1"
    # Windows has no make, so these are the commands of its targets.
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements*.txt
      - run: python tools/check_python.py
      - name: Install what a reader installs
        run: python -m pip install --only-binary ":all:" -r requirements.txt -e .
      - name: Build a chapter without the test tools
        run: ryzyko build var-confidence-interval
      - run: python -m pip install --only-binary ":all:" -r requirements-dev.txt
      - run: pytest -q -n auto
      - run: pytest -q -m wheel tests/test_wheel.py
        if: ${{ !cancelled() }}
