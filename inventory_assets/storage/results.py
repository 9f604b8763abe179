"""A set of results to read: the current warehouse, or an edition."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from inventory_assets.model.wording.messages import joined
from inventory_assets.model.wording.messages import message as _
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
        which = _("edition %(name)s", name=self.edition) if self.edition else _("the current warehouse")
        built = {"which": which, "day": date.fromisoformat(info["built_at"][:10]), "hash": info["content_hash"]}
        stamp = _("%(which)s, built %(day)s, content hash %(hash)s", **built)
        return joined([stamp, _("STALE: it does not follow from the present inputs") if self.stale else ""], "; ")
