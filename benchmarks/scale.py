"""Ten times the usual number of files, years of counts, findings, recipes, what-ifs and editions."""

import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.timing import measured, report
from inventory_assets.audit.freeze import freeze
from inventory_assets.model.project import Project

USUAL_FILES, USUAL_FINDINGS, USUAL_RECIPES, USUAL_WHAT_IFS, USUAL_EDITIONS = 40, 12, 5, 2, 2


def add_files(project: Project, times: int) -> None:
    """Older vintages of the hot mix, which are all read and outranked."""
    folder = project.data_raw / "asphalt_production"
    for number in range(USUAL_FILES * (times - 1)):
        shutil.copyfile(folder / "2022-03_hot_mix.csv", folder / f"{1980 + number // 12}-{number % 12 + 1:02}_old.csv")


def add_counts(project: Project, times: int) -> None:
    """The counts of 2024, given again for earlier years."""
    counts = (project.data_raw / "traffic_counts/2024-12_state_roads.csv").read_text(encoding="utf-8")
    for year in range(2010, 2010 + times - 1):
        (project.data_raw / f"traffic_counts/{year}-12.csv").write_text(
            counts.replace("\n2024,", f"\n{year},"), "utf-8"
        )


def add_findings(project: Project, times: int) -> None:
    """Each file has a column that is passed over, and so raises one."""
    for number in range(USUAL_FINDINGS * times):
        path = project.data_raw / f"asphalt_production/{1980 + number // 12}-{number % 12 + 1:02}_old.csv"
        path.write_text(f"year,hot_mix_t,ranking {number}x\n2015,16400000,1\n", encoding="utf-8")


def add_recipes(project: Project, times: int) -> None:
    """As many files with a recipe in the settings, and as many known publishers, which every file is held against."""
    settings, publishers = (project.data_raw / "inventory.toml").read_text(encoding="utf-8"), ""
    for number in range(USUAL_RECIPES * times):
        name = f"asphalt_production/{1980 + number // 12}-{number % 12 + 1:02}_own.csv"
        (project.data_raw / name).write_text("Any;Calenta\n2015;16400\n", encoding="utf-8")
        settings += f'[files."{name}"]\ncolumns = {{ Any = "year", Calenta = "hot_mix_t" }}\nunits.Calenta = "kt"\n'
        publishers += f'[p{number}]\ndataset = "asphalt_production"\nheaders = ["Ano", "Quente {number}"]\n'
    (project.data_raw / "inventory.toml").write_text(settings, encoding="utf-8")
    (project.data_raw / "recipes/ours.toml").write_text(publishers, encoding="utf-8")


def add_what_ifs(project: Project, times: int) -> None:
    folder = project.data_raw / "what_if"
    for number in range(USUAL_WHAT_IFS * (times - 1)):
        shutil.copytree(folder / "guidebook_2023", folder / f"copy_{number}")


def add_editions(project: Project, times: int) -> None:
    """All alike, so that the search for one that differs has to open every one."""
    for number in range(USUAL_EDITIONS * times):
        freeze(project, f"e{number}", print)


WORK: dict[str, tuple[Callable[[Project, int], None], list[str]]] = {
    "files": (add_files, ["build --force", "status"]),
    "years of counts": (add_counts, ["build --force"]),
    "findings": (add_findings, ["build", "review --all", "export report --out report.html"]),
    "recipes": (add_recipes, ["build", "status"]),
    "what-ifs": (add_what_ifs, ["what-if", "what-if guidebook_2023"]),
    "editions": (add_editions, ["editions", "export report --out report.html"]),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        built = Project(Path(folder) / "built")
        shutil.copytree(Project.bundled().data_raw, built.data_raw)
        measured(built, "build")
        for name in sys.argv[1:] or WORK:
            (add, commands), found = WORK[name], []
            for times in (1, 10):
                project = Project(shutil.copytree(built.root, Path(folder) / f"{name} {times}"))
                add(project, times)
                found.append([measured(project, command) for command in commands])
            for command, usual, tenfold in zip(commands, *found, strict=True):
                report(f"Ten times the {name}, {command}", tenfold.seconds, "the usual", usual.seconds, at_most=10)
                print(f"  peak memory {tenfold.gigabytes:.2f} GB against {usual.gigabytes:.2f} GB")


if __name__ == "__main__":
    main()
