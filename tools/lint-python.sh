#!/usr/bin/env bash
# Checks the style of all Python, and the types of the package. Needs Debian's flake8 and mypy, which only the system's Python sees.
set -euo pipefail
cd "$(dirname "$0")/.."
/usr/bin/python3 -m flake8
cd python
/usr/bin/python3 -m mypy
