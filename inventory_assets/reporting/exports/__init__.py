"""Write each deliverable from the warehouse or an edition. Each function returns the lines to show."""

import inspect
from importlib import import_module
from typing import Any

from inventory_assets.model.project import Project
from inventory_assets.model.wording.text import Progress


def run_export(kind: str, project: Project, progress: Progress, **options: Any) -> list[str]:
    """Only the module of that kind is imported, as each brings its own libraries."""
    export = getattr(import_module(f"{__name__}.{kind}"), f"export_{kind}")
    if "progress" in inspect.signature(export).parameters:
        options["progress"] = progress
    return export(project, **options)
