"""Alternatives for one job, and the file that keeps them.

The first alternative is the base. Each other one is the base plus the inputs that it sets itself.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import tomlkit

from inventory_assets.lca.inputs.forms import FIELDS, JOB_KEYS
from inventory_assets.lca.inputs.forms.field import nearest, one_line
from inventory_assets.lca.inputs.scenario import (
    Remark,
    Scenario,
    ScenarioError,
    check_version,
    nested,
    parse_file,
    read_file,
    supplier_figures,
)
from inventory_assets.lca.inputs.supplier import SupplierFigure
from inventory_assets.model.wording.messages import message as _

FORMAT_VERSION = 2
LETTERS = "ABCDEF"
OWN_FACTORS = "own_factors"
_KEYS = ("format_version", "title", "job", "factors", "alternatives")


def job_of(scenario: Scenario) -> dict[str, Any]:
    return {key: scenario.inputs[key] for key in JOB_KEYS}


def differing_inputs(base: Scenario, other: Scenario) -> list[str]:
    return [key for key in FIELDS if key not in JOB_KEYS and base.inputs[key] != other.inputs[key]]


@dataclass(frozen=True)
class Comparison:
    alternatives: list[Scenario]
    """Each one whole, with what it inherits. All are on one job."""
    title: str = ""
    doubts: tuple[Remark, ...] = field(default=(), compare=False)

    @property
    def shared_factors(self) -> list[SupplierFigure]:
        return list(dict.fromkeys(figure for one in self.alternatives for figure in one.factors if figure.shared))

    def own_inputs(self, position: int) -> dict[str, Any]:
        """What an alternative does not inherit: from the base or, for the base itself, from the default case."""
        scenario = self.alternatives[position]
        own = {*differing_inputs(self.alternatives[0] if position else Scenario(), scenario), *scenario.stated}
        return {key: scenario.inputs[key] for key in FIELDS if key in own and key not in JOB_KEYS}

    def to_toml(self) -> str:
        document: dict[str, Any] = {"format_version": FORMAT_VERSION, "title": self.title}
        document["job"] = nested(job_of(self.alternatives[0]))["laying"]
        document |= _rows("factors", self.shared_factors)
        document["alternatives"] = [
            nested(one.texts | self.own_inputs(position)) | _rows(OWN_FACTORS, own_factors(one))
            for position, one in enumerate(self.alternatives)
        ]
        return tomlkit.dumps(document)


def own_factors(scenario: Scenario) -> list[SupplierFigure]:
    return [figure for figure in scenario.factors if not figure.shared]


def _rows(key: str, figures: Sequence[SupplierFigure]) -> dict[str, Any]:
    return {key: [figure.as_row() for figure in figures]} if figures else {}


def parse_stored(content: bytes, file: str) -> Scenario | Comparison:
    """Whichever of the two the file holds."""

    def interpret(document: dict[str, Any]) -> Scenario | Comparison:
        return read_comparison(document) if document.keys() & {"job", "alternatives"} else Scenario().updated(document)

    return parse_file(content, file, interpret)


def read_stored(path: Path, file: str) -> Scenario | Comparison:
    return parse_stored(read_file(path, file), file)


def named_scenarios(name: str, stored: Scenario | Comparison) -> dict[str, Scenario]:
    """A comparison's alternatives go by its name and their letter."""
    if isinstance(stored, Scenario):
        return {name: stored}
    return {f"{name} ({letter})": one for letter, one in zip(LETTERS, stored.alternatives, strict=False)}


def read_comparison(document: Mapping[str, Any]) -> Comparison:
    # Format 1 let a file leave its version out.
    version = check_version(document.get("format_version", 1), FORMAT_VERSION)
    for key in document.keys() - _KEYS:
        raise ScenarioError(Remark(key, _("is not a known key. %(fix)s", fix=nearest(key, _KEYS))))
    try:
        title = one_line(document.get("title", ""))
    except ValueError as error:
        raise ScenarioError(Remark("title", error.args[0])) from None
    try:
        common = _common(document)
    except ScenarioError as error:
        raise ScenarioError(*(Remark(key.replace("laying", "job"), text) for key, text in error.remarks)) from None
    if version == 1:
        return _from_format_1(common, document, title)
    return Comparison(_all_or_none(_inheriting(common, document["alternatives"])), title)


def each_alternative(document: Mapping[str, Any]) -> dict[str, Scenario | ScenarioError]:
    """By letter, for the page, where a fault in one alternative leaves the others to be calculated."""
    try:
        each = _inheriting(_common(document), document["alternatives"])
    except ScenarioError as error:
        each = [error] * len(document["alternatives"])
    return dict(zip(LETTERS, each, strict=False))


def lists_alternatives(document: Mapping[str, Any]) -> bool:
    listed = document.get("alternatives")
    return isinstance(listed, list) and 0 < len(listed) <= len(LETTERS) and {*map(type, listed)} == {dict}


def _common(document: Mapping[str, Any]) -> Scenario:
    """The default case, with the job and the figures that all alternatives have."""
    job = document.get("job")
    if not isinstance(job, dict) or {f"laying.{key}" for key in job} != set(JOB_KEYS):
        raise ScenarioError(
            Remark("job", _("must hold quantity and quantity_unit, and nothing else. Start it with [job]."))
        )
    if not lists_alternatives(document):
        raise ScenarioError(Remark("alternatives", _("must be one to six tables. Start each with [[alternatives]].")))
    common = Scenario().updated({"laying": job, "factors": document.get("factors", [])})
    return Scenario(common.inputs, factors=tuple(replace(figure, shared=True) for figure in common.factors))


def _inheriting(common: Scenario, listed: Sequence[Mapping[str, Any]]) -> list[Scenario | ScenarioError]:
    base = _tried(partial(_alternative, common, listed[0]))
    if isinstance(base, ScenarioError):
        return [base] * len(listed)
    inherited = replace(common, inputs=base.inputs)
    return [base, *(_tried(partial(_alternative, inherited, values)) for values in listed[1:])]


def _alternative(inherited: Scenario, values: Mapping[str, Any]) -> Scenario:
    if "factors" in values:
        text = _(
            "does not say whose they are. Write [[factors]] for every alternative that uses the product, "
            "or [[alternatives.own_factors]] if the suppliers differ."
        )
        raise ScenarioError(Remark("factors", text))
    scenario = _on_the_job(inherited, {key: value for key, value in values.items() if key != OWN_FACTORS})
    return replace(scenario, factors=(*inherited.factors, *supplier_figures(values.get(OWN_FACTORS, []), OWN_FACTORS)))


def _on_the_job(start: Scenario, values: Mapping[str, Any]) -> Scenario:
    scenario = start.updated(values)
    if job_of(scenario) != job_of(start):
        raise ScenarioError(Remark(JOB_KEYS[0], _("belongs to the whole comparison. Give it under [job] only.")))
    return scenario


def _tried(read: Callable[[], Scenario]) -> Scenario | ScenarioError:
    try:
        return read()
    except ScenarioError as error:
        return error


def _all_or_none(outcomes: Sequence[Scenario | ScenarioError]) -> list[Scenario]:
    for number, one in enumerate(outcomes, 1):
        if isinstance(one, ScenarioError):
            raise ScenarioError(*(Remark(f"alternatives.{number}.{key}", text) for key, text in one.remarks))
    return [one for one in outcomes if isinstance(one, Scenario)]


def _from_format_1(common: Scenario, document: Mapping[str, Any], title: str) -> Comparison:
    """Each alternative was a scenario by itself. It keeps every value, and inherits those that equal the base's."""
    if "factors" in document:
        raise ScenarioError(Remark("factors", _("needs format_version = 2 at the top of the file.")))
    whole = _all_or_none([_tried(partial(_on_the_job, common, values)) for values in document["alternatives"]])
    in_all = set.intersection(*(set(one.factors) for one in whole))
    alternatives = [
        replace(
            one,
            factors=tuple(replace(figure, shared=figure in in_all) for figure in one.factors),
            stated=one.stated.intersection(differing_inputs(whole[0], one)) if position else one.stated,
        )
        for position, one in enumerate(whole)
    ]
    would_inherit = any(set(differing_inputs(whole[0], one)) - one.stated for one in whole)
    text = _(
        "is missing, so the file is read as format 1, where each alternative starts from the default case. "
        "Write 2 for alternatives that start from the first one, or 1 to keep these results."
    )
    unclear = would_inherit and "format_version" not in document
    return Comparison(alternatives, title, (Remark("format_version", text),) if unclear else ())
