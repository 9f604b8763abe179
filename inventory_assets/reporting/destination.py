"""Where an export may be written: never over the project's own records."""

from collections.abc import Sequence
from pathlib import Path

from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.project import DATABASE, MANIFEST, Project


def check_out(project: Project, out: Path, endings: Sequence[str]) -> None:
    if out.is_dir() or out.suffix.lower() not in endings:
        raise WrongCallError(f"--out must name a file that ends in {' or '.join(endings)}, not {out}.")
    kept = (project.data_raw, project.editions, project.warehouse / "parquet", project.cache)
    # The folder is resolved too: writing replaces a link, not what it points to.
    for folder in (*out.resolve().parents, *(out.parent.resolve() / out.name).parents):
        is_edition = (folder / MANIFEST).exists() and (folder / DATABASE).exists()
        if is_edition or any(same_folder(folder, one) for one in kept):
            fix = f"Write it elsewhere, such as under {project.exports}."
            raise WrongCallError(f"{out} lies in {folder}, which holds the project's own records. {fix}")


def check_folder(project: Project, out: Path, names: Sequence[str], why: str) -> None:
    """For an export of several files, whose `names` have one ending."""
    ending = Path(names[0]).suffix
    if out.is_file() or (out.suffix.lower() == ending and not out.is_dir()):
        raise WrongCallError(f"--out is a folder here, as {why}. Name one instead of {out}.")
    for name in names:
        check_out(project, out / name, [ending])


def same_folder(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else one == other.resolve()
