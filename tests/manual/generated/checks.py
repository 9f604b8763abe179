"""The page of checks."""

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations import checks
from inventory_assets.model.project import Project
from inventory_assets.pipeline.families import steps_of
from tests.manual.generated.markdown import docstrings, table
from tests.projects import CHECKOUT

BLOCKING = """# Checks

## Checks that stop a build

A table that fails one of these is not stored, and the previous warehouse stays. You cannot accept such a failure. For
example, a row with -3 t of hot mix stops the build.
"""
WARNING = """## Checks that raise a finding

The build goes on, and the [finding](findings.md) stays open until you mend its cause or accept it.
"""


def page():
    steps, details = steps_of(load_config(Project(CHECKOUT))).values(), docstrings(checks)
    rows = {True: [], False: []}
    for name, check in vars(checks).items():
        if isinstance(check, checks.Check):
            keys = (step.key for step in steps if check.name in (one.name for one in step.checks))
            assets = ", ".join(dict.fromkeys(f"`{key.partition('/')[0]}/`" for key in keys)) or "all"
            text = check.description if check.blocking else check.failure
            rows[check.blocking].append([f"`{check.name}`", assets, f"{text} {details.get(name, '')}".strip()])
    blocking = table(["Check", "Assets", "What it requires"], rows[True])
    return "\n".join([BLOCKING, *blocking, WARNING, *table(["Check", "Assets", "What it finds"], rows[False])])
