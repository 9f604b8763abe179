"""The commands that only look start quickly, as they import no large library."""

import subprocess
import sys

import pytest

LIST_MODULES = """
import atexit, sys
from inventory_assets.cli import main
atexit.register(lambda: print(*sys.modules))
main(sys.argv[1:])
"""
LARGE = {"dagster", "pandas", "pyarrow", "numpy", "openpyxl", "starlette", "plotly"}


@pytest.mark.parametrize("command", ["--help", "status", "review", "explain paving NMVOC 2020", "lca run"])
def test_it_imports_no_large_library(built, command):
    arguments = [sys.executable, "-c", LIST_MODULES, "--project", built.root, *command.split()]
    modules = subprocess.run(arguments, capture_output=True, check=True).stdout.decode(errors="replace").split()
    assert "click" in modules
    assert not LARGE & set(modules)
