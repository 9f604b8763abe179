"""Recipes in a project: the manual's example, known publishers, and what-ifs."""

import tomllib

import pytest

from tests.ingest.files import cleaned
from tests.manual.following import steps
from tests.projects import CHECKOUT, build, edit, inventory, national, put, query

COUNTS = "traffic_counts/2025-06_aforos.csv"
HOT_MIX, FILE = "Any;Calenta\n2023;20000\n", "asphalt_production/2026-01_nou.csv"
ITS_KEYS = 'columns = { Any = "year", Calenta = "hot_mix_t" }\nunits = { Calenta = "kt" }\n'


def append(project, name, lines):
    put(project, name, f"{(project.data_raw / name).read_text(encoding='utf-8')}\n{lines}")


def hot_mix_of_2023(project):
    rows = cleaned(project, "asphalt_production")["asphalt_production"]
    return rows.query("year == 2023 and quantity == 'hot_mix_t'").value.item()


def test_the_printed_recipe_is_the_guess_and_then_the_users_own(unbuilt):
    page = CHECKOUT / "docs/guides/awkward-file.md"
    content, refusal, whole = [block for _kind, block, _sentence in steps(page)][:3]
    path, guess = put(unbuilt, COUNTS, content), refusal[refusal.index("[files") :]
    assert tomllib.loads(inventory(unbuilt, "check", path, "--recipe").stdout) == tomllib.loads(guess)
    append(unbuilt, "inventory.toml", whole)
    printed = inventory(unbuilt, "check", path, "--recipe")
    assert (printed.exit_code, tomllib.loads(printed.stdout)) == (0, tomllib.loads(whole))


@pytest.mark.slow
def test_a_user_adds_a_publisher_and_a_change_to_it_makes_results_stale(project):
    put(project, FILE, HOT_MIX)
    put(
        project, "recipes/ours.toml", f'[nou]\ndataset = "asphalt_production"\nheaders = ["Any", "Calenta"]\n{ITS_KEYS}'
    )
    assert hot_mix_of_2023(project) == 20e6
    (row,) = query(build(project), "FROM input_files WHERE file = ?", FILE)
    assert row["recipe"] == "recipes/ours.toml [nou]"
    assert row["recipe"] in inventory(project, "explain", "asphalt_plants", "CO", 2023, "--json").output
    edit(project, "recipes/ours.toml", '"kt"', '"1e2 t"')
    assert "recipes/ours.toml" in inventory(project, "status").output
    assert hot_mix_of_2023(project) == 2e6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("own", "keys"),
    [
        (
            'columns.Any = "year"\nunits.Calenta = "kt"\ncolumns.Calenta = "hot_mix_t"',
            'columns = { Any = "year", Revisada = "hot_mix_t" }\nunits = { Revisada = "Mt" }',
        ),
        (
            ITS_KEYS,
            f'[[files."{FILE}".sheets]]\ncolumns.Any = "year"\ncolumns.Revisada = "hot_mix_t"\nfixed.unit = "Mt"',
        ),
    ],
)
def test_a_what_ifs_recipe_replaces_the_projects_and_is_adopted_whole(short, own, keys):
    put(short, FILE, "Any;Calenta;Revisada\n2023;20000;21\n")
    append(short, "inventory.toml", f'[files."{FILE}"]\n{own}')
    put(short, "what_if/revised/inventory.toml", f'[files."{FILE}"]\n{keys}')
    adopted = inventory(short, "what-if", "revised", "--adopt")
    assert adopted.exit_code == 0, adopted.output
    assert hot_mix_of_2023(short) == 21e6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("category", "segments"),
    [
        (
            "bus",
            {
                "Urban Buses Midi <=15 t": "Urbano <=15 t",
                "Urban Buses Standard 15 - 18 t": "Urbano estándar 15 - 18 t",
                "Urban Buses Articulated >18 t": "Urbano articulado >18 t",
                "Coaches Standard <=18 t": "Autocar estándar <=18 t",
                "Coaches Articulated >18 t": "Autocar articulado >18 t",
                **dict.fromkeys(["Urban CNG Buses", "Urban Biodiesel Buses", "Urban Buses Diesel Hybrid"], "Urbano"),
            },
        ),
        ("heavy_duty", dict.fromkeys(["Articulated 40 - 50 t", "Articulated 50 - 60 t"], "Articulado 34 - 40 t")),
    ],
)
def test_coperts_segments_wear_like_the_sheets_classes(project, category, segments):
    def tyre_wear(names):
        km = {name: sum(at + 5 for at, one in enumerate(names) if one == name) * 1e8 for name in names}
        rows = "".join(f"2020,{category},diesel,{name},Euro III,{total:.0f}\n" for name, total in km.items())
        put(project, "mileage/ours.csv", f"year,category,fuel,segment,euro_standard,mileage_km\n{rows}")
        return national(build(project), "tyre_wear", "TSP", 2020)["emission_t"]

    assert tyre_wear(list(segments)) == pytest.approx(tyre_wear(list(segments.values())), rel=1e-12)
