from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inventory_assets.model.configuration.acceptance import Acceptance, load_acceptances, reviewed
from inventory_assets.model.declarations import checks
from inventory_assets.model.errors import InputError
from inventory_assets.model.findings import Finding, merged
from inventory_assets.model.language import Language
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _
from tests.projects import put

JUMP = Finding(checks.NO_JUMPS, "It jumps", [2023, 2024], subject="hot_mix_t", size=80.0, sources=["paving"])
ENTRY = '[ours]\ncheck = "no_year_on_year_jump"\nsubject = "hot_mix_t"\nreason = "Así es."\n'


@pytest.mark.parametrize(
    ("change", "is_open", "has_lapsed"),
    [
        ({}, False, False),
        ({"size": 60, "years": [2024], "message": "In other words"}, False, False),
        ({"size": 80.1}, True, True),
        ({"size": -60}, True, True),
        ({"years": [2024, 2025]}, True, True),
        ({"sources": ["paving", "roofing"]}, True, True),
        ({"extent": ["bus"]}, True, True),
        ({"years": [2025]}, True, False),
        ({"subject": "cutback_t"}, True, False),
        ({"check": checks.NO_BREAKS}, True, False),
    ],
)
def test_an_acceptance_covers_that_subject_those_years_and_that_size(change, is_open, has_lapsed):
    (one,) = reviewed([replace(JUMP, **change)], {"ours": Acceptance.of(JUMP)})
    assert (one.is_open, one.is_open and one.acceptance is not None) == (is_open, has_lapsed)


@given(st.floats(-1e12, 1e12).filter(lambda size: abs(size) > 1e-12))
def test_its_rounded_size_covers_the_finding_and_not_a_thousandth_more(size):
    acceptance = Acceptance.of(replace(JUMP, size=size))
    assert acceptance.covers(replace(JUMP, size=size))
    assert not acceptance.covers(replace(JUMP, size=size * 1.0011))


@given(
    st.lists(st.tuples(st.sampled_from("abc"), st.floats(-1e6, 1e6).filter(lambda size: abs(size) > 1e-6)), min_size=2)
)
def test_each_part_is_covered_up_to_its_own_size_in_its_own_direction(parts):
    finding = replace(JUMP, parts=[*parts, ("d", 5)])
    acceptance = Acceptance.model_validate_json(Acceptance.of(finding).model_dump_json())
    assert acceptance.covers(Finding.from_data(finding.as_data()))
    for changed in (("d", 5.1), ("d", -1), ("e", 1)):
        assert acceptance.outgrown_in(replace(finding, parts=[*parts, changed])) == [changed[0]]


def test_a_finding_is_the_same_after_it_was_stored_and_its_id_ignores_its_figures():
    finding = replace(
        JUMP, message=_("the split by %(proxy)s stands in for one by all roads", proxy=Phrase("state_roads"))
    )
    again = Finding.from_data(finding.as_data())
    assert again == finding
    assert "pavimentado: el reparto por carreteras del Estado" in Language("es").text(again.text)
    assert replace(JUMP, size=900, message="More").id == JUMP.id != replace(JUMP, years=[2024]).id


def test_years_and_then_sources_that_say_the_same_are_one_finding():
    parts = [replace(JUMP, years=[year], sources=[source]) for year in (2023, 2024) for source in ("tyres", "brakes")]
    assert [one.statement for one in merged(parts)] == ["brakes, tyres: It jumps (2023-2024)"]


@pytest.mark.parametrize("years", ['"2023-2024"', '"2023 – 2024"', '"2023,2024"', "[2023, 2024]"])
def test_the_file_may_be_written_by_hand(unbuilt, years):
    put(unbuilt, "accepted.toml", f"{ENTRY}years = {years}\ndate = 2027-01-12\n".replace("\n", "\r\n").encode("cp1252"))
    (acceptance,) = load_acceptances(unbuilt).values()
    assert (acceptance.reason, acceptance.covers(JUMP), acceptance.covers(replace(JUMP, years=[2022]))) == (
        "Así es.",
        True,
        False,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ENTRY.replace("no_year_on_year_jump", "units_agree"), "is a blocking check, which cannot be accepted"),
        (ENTRY.replace("year_jump", "year_jumps"), "Did you mean no_year_on_year_jump"),
        (ENTRY.replace("Así es.", " "), "`ours.reason`: it is empty"),
        (ENTRY.replace('reason = "Así es."', ""), "`ours.reason` is missing"),
        ('format_version = "one"', "no such `format_version`"),
        (ENTRY + 'years = "2024-2023"', "1990-2011, 2020"),
        (ENTRY + 'years = ""', "1990-2011, 2020"),
        (ENTRY + 'size = "large"', "`ours.size`: write a number, or a table"),
        (ENTRY + "sise = 3", "`ours.sise` is not a known key"),
        ("format_version = 2", "later release"),
    ],
)
def test_a_faulty_entry_is_named(unbuilt, text, cause):
    put(unbuilt, "accepted.toml", text)
    with pytest.raises(InputError, match=cause):
        load_acceptances(unbuilt)
