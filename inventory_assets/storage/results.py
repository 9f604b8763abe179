"""A set of results to read: the current warehouse, or an edition."""

from dataclasses import dataclass
from pathlib import Path

from inventory_assets.storage.database import Database


@dataclass(frozen=True)
class Results:
    database: Database
    data_raw: Path
    """The raw files that go with them: the project's, or the edition's own."""
    edition: str | None
    stale: str
    """Why they no longer follow from the inputs; empty when they do, and for an edition."""

    @property
    def origin(self) -> str:
        """Which results these are, for the face of a deliverable."""
        info = self.database.info
        which = f"edition {self.edition}" if self.edition else "the current warehouse"
        stamp = f"{which}, built {info['built_at'][:10]}, content hash {info['content_hash']}"
        return f"{stamp}; STALE: it does not follow from the present inputs" if self.stale else stamp
