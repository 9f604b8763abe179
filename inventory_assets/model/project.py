"""A project: a folder with `data_raw/` and `warehouse/`."""

from dataclasses import dataclass
from pathlib import Path

from inventory_assets.model.errors import WrongCallError

PACKAGE = Path(__file__).resolve().parents[1]
PROJECT_VARIABLE = "INVENTORY_PROJECT"
DATABASE = "inventory.duckdb"
MANIFEST = "manifest.json"
WHAT_IF = "what_if"
INBOX = "inbox"


@dataclass(frozen=True)
class Tried:
    """A file that `inventory check` puts into the project, or takes out of it, without touching `data_raw/`."""

    name: str
    path: Path | None
    cache: Path | None = None
    """Where its reading is kept meanwhile, if not in the warehouse."""


@dataclass(frozen=True)
class Project:
    root: Path
    what_if: str = ""
    """The name of a variant, whose files and settings then outrank the project's."""
    tried: Tried | None = None
    bases: tuple[str, ...] = ()
    """The variants that `what_if` builds on, each outranking those before it."""

    @classmethod
    def at(cls, folder: Path | str) -> "Project":
        root = Path(folder).resolve()
        if not (root / "data_raw").is_dir():
            raise WrongCallError(
                f"{root} is not a project: it has no data_raw/ folder. "
                "Change to a project, name one with --project DIR, or make one with `inventory init DIR`."
            )
        if (root / MANIFEST).exists() and (root / DATABASE).exists():
            raise WrongCallError(f"{root} is a frozen edition. Use its project, with --edition where offered.")
        return cls(root)

    @classmethod
    def bundled(cls) -> "Project":
        """The data that ships with the package: inside a wheel, or beside it in a checkout."""
        packaged = PACKAGE / "bundled"
        return cls(packaged if packaged.is_dir() else PACKAGE.parent)

    @property
    def data_raw(self) -> Path:
        return self.root / "data_raw"

    @property
    def inbox(self) -> Path:
        """Files that wait to be tried and taken in. No build reads them."""
        return self.data_raw / INBOX

    @property
    def layers(self) -> list[Path]:
        """The folders that hold the inputs, each outranking those before it."""
        return [self.data_raw, *(self.data_raw / WHAT_IF / name for name in (*self.bases, self.what_if) if name)]

    def input_path(self, name: str) -> Path:
        """A file or folder of `data_raw/`, or the what-if's own of that name."""
        return next((layer / name for layer in self.layers[::-1] if (layer / name).exists()), self.data_raw / name)

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse"

    @property
    def database(self) -> Path:
        return self.warehouse / DATABASE

    @property
    def cache(self) -> Path:
        return self.warehouse / "cache"

    @property
    def exports(self) -> Path:
        return self.warehouse / "exports"

    @property
    def unfinished_change(self) -> Path:
        """The moves of an upgrade or an adoption. The file exists only while they are partly made."""
        return self.root / ".upgrade" / "moves.json"

    @property
    def editions(self) -> Path:
        """Outside `warehouse/`, so that deleting or rebuilding that folder cannot harm an edition."""
        return self.root / "editions"
