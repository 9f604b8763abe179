"""What a project's `data_raw/lca/` holds: scenarios, background factors, and files that are neither."""

import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from inventory_assets.ingest.files import is_citation, list_files
from inventory_assets.lca.inputs.background import holds_factors, load_background
from inventory_assets.lca.inputs.factors import Background
from inventory_assets.model.errors import InputError, Problem

# Such a file is meant to hold factors, so failing to read it must stop the results rather than change them.
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass
class Folder:
    """Files by their path under `data_raw/`, which is how messages and tables call them."""

    name: str
    scenarios: dict[str, Path] = field(default_factory=dict)
    factor_files: dict[str, Path] = field(default_factory=dict)
    unusable: list[Problem] = field(default_factory=list)

    @classmethod
    def at(cls, root: Path) -> "Folder":
        folder = cls(root.name)
        try:
            paths = list_files(root)
        except OSError as error:
            raise InputError(Problem(f"{root.name}/", f"cannot be listed: {error.strerror}")) from None
        for path in paths:
            name = printable(path.relative_to(root.parent).as_posix())
            if is_citation(path):
                continue
            if path.suffix.lower() == ".toml":
                folder.scenarios[name] = path
            elif path.suffix.lower() in _TABLE_SUFFIXES or (path.is_file() and holds_factors(path, name)):
                folder.factor_files[name] = path
            else:
                fix = "A scenario is a .toml file and factors are a CSV or xlsx table; move anything else out."
                folder.unusable.append(Problem(name, "is not used", fix))
        return folder

    def background(self) -> Background:
        if not self.factor_files:
            fix = "Add a table of factors; `inventory init DIR` makes a project with the bundled one."
            raise InputError(Problem(f"{self.name}/", "has no background factors", fix))
        return load_background(self.factor_files)

    def scenario_name(self, file: str) -> str:
        """The file's path under the folder, without `.toml`."""
        return file.removeprefix(f"{self.name}/")[: -len(".toml")]


def printable(name: str) -> str:
    """A file name that is the same on every system and can be stored, whatever bytes it has."""
    return unicodedata.normalize("NFC", name.encode(errors="backslashreplace").decode())
