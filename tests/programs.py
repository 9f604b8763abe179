"""Other programs that some tests need. `.ci/run` installs them."""

import os
import shutil

import pytest


def missing(what):
    """The test is skipped, except in CI, where it fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this needs {what}")


def program(name, *folders):
    path = os.pathsep.join([*map(str, folders), os.environ["PATH"]])
    return shutil.which(name, path=path) or missing(f"{name} on the PATH")


needs_posix = pytest.mark.skipif(os.name == "nt", reason="this needs POSIX signals, users or resource limits")
