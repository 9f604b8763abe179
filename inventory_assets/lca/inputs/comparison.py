"""Alternatives for one job, and the file that keeps them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit

from inventory_assets.lca.inputs.forms import JOB_KEYS
from inventory_assets.lca.inputs.forms.field import nearest, one_line
from inventory_assets.lca.inputs.scenario import (
    Remark,
    Scenario,
    ScenarioError,
    check_version,
    nested,
    parse_file,
    read_file,
)
from inventory_assets.model.messages import message as _

FORMAT_VERSION = 1
LETTERS = "ABCDEF"
_KEYS = ("format_version", "title", "job", "alternatives")


def job_of(scenario: Scenario) -> dict[str, Any]:
    return {key: scenario.inputs[key] for key in JOB_KEYS}


def without_job(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in JOB_KEYS}


def on_one_job(scenarios: Iterable[Scenario]) -> list[Scenario]:
    """Each with the first one's job. Thickness and density stay its own."""
    listed = list(scenarios)
    return [replace(scenario, inputs={**scenario.inputs, **job_of(listed[0])}) for scenario in listed]


@dataclass(frozen=True)
class Comparison:
    alternatives: list[Scenario]
    """All on one job."""
    title: str = ""

    def to_toml(self) -> str:
        document: dict[str, Any] = {"format_version": FORMAT_VERSION, "title": self.title}
        document["job"] = nested(job_of(self.alternatives[0]))["laying"]
        document["alternatives"] = [nested(without_job(one.to_values())) for one in self.alternatives]
        return tomlkit.dumps(document)


def parse_stored(content: bytes, file: str) -> Scenario | Comparison:
    """Whichever of the two the file holds."""

    def interpret(document: dict[str, Any]) -> Scenario | Comparison:
        return _comparison(document) if document.keys() & {"job", "alternatives"} else Scenario().updated(document)

    return parse_file(content, file, interpret)


def read_stored(path: Path, file: str) -> Scenario | Comparison:
    return parse_stored(read_file(path, file), file)


def named_scenarios(name: str, stored: Scenario | Comparison) -> dict[str, Scenario]:
    """A comparison's alternatives go by its name and their letter."""
    if isinstance(stored, Scenario):
        return {name: stored}
    return {f"{name} ({letter})": one for letter, one in zip(LETTERS, stored.alternatives, strict=False)}


def _comparison(document: Mapping[str, Any]) -> Comparison:
    check_version(document.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    for key in document.keys() - _KEYS:
        raise ScenarioError(Remark(key, _("is not a known key. %(fix)s", fix=nearest(key, _KEYS))))
    job, listed = document.get("job"), document.get("alternatives")
    if not isinstance(job, dict) or {f"laying.{key}" for key in job} != set(JOB_KEYS):
        raise ScenarioError(Remark("job", _("must hold quantity and quantity_unit, and nothing else.")))
    if not isinstance(listed, list) or not 0 < len(listed) <= len(LETTERS) or {*map(type, listed)} != {dict}:
        raise ScenarioError(Remark("alternatives", _("must be one to six tables. Start each with [[alternatives]].")))
    try:
        title = one_line(document.get("title", ""))
    except ValueError as error:
        raise ScenarioError(Remark("title", error.args[0])) from None
    try:
        base = Scenario().updated({"laying": job})
    except ScenarioError as error:
        raise ScenarioError(*(Remark(key.replace("laying", "job"), text) for key, text in error.remarks)) from None
    return Comparison([_alternative(base, number, values) for number, values in enumerate(listed, 1)], title)


def _alternative(base: Scenario, number: int, values: Mapping[str, Any]) -> Scenario:
    try:
        scenario = base.updated(values)
        if job_of(scenario) != job_of(base):
            raise ScenarioError(Remark(JOB_KEYS[0], _("belongs to the whole comparison. Give it under [job] only.")))
    except ScenarioError as error:
        raise ScenarioError(*(Remark(f"alternatives.{number}.{key}", text) for key, text in error.remarks)) from None
    return scenario
