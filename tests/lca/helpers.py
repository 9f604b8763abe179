"""Shared by the calculator's tests."""

import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from inventory_assets.lca.calculation.calculator import evaluate
from inventory_assets.lca.inputs.comparison import read_stored
from inventory_assets.lca.inputs.folder import Folder
from inventory_assets.lca.inputs.scenario import Scenario
from inventory_assets.model.project import Project

BUNDLED = Project.bundled().data_raw / "lca"
HEADER = "flow,indicator,value,unit,quality,source,note\n"


@cache
def bundled_background():
    return Folder.at(BUNDLED).background()


def bundled_texts():
    """What the page and the report show of the bundled data, but for the names of German data sets."""
    scenarios = [read_stored(path, file) for file, path in Folder.at(BUNDLED).scenarios.items()]
    texts = [text for scenario in scenarios for text in (scenario.name, scenario.description)]
    texts += [text for factor in bundled_background().values() for text in factor.credit]
    return [text for text in texts if text and not text.startswith("ÖKOBAUDAT")]


def run(changes=None, background=None):
    return evaluate(Scenario().updated(changes or {}), bundled_background() if background is None else background)


def climate(changes=None, background=None):
    return run(changes, background).impacts["climate"].value


def with_factors(values):
    """The bundled factors, some with another value."""
    background = bundled_background()
    return {**background, **{key: replace(background[key], value=value) for key, value in values.items()}}


def copy_bundled(project):
    return shutil.copytree(BUNDLED, project / "data_raw" / "lca")


@contextmanager
def served(project):
    """The address of `inventory lca serve`, running on a free port."""
    command = [sys.executable, "-m", "inventory_assets", "lca", "serve", "--port", "0", "--project", project]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()
