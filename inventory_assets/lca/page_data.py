"""What the page is told: its labels once, and an outcome for each alternative on every change."""

from collections.abc import Mapping
from typing import Any

from inventory_assets.lca import rows
from inventory_assets.lca.calculator import Result, evaluate
from inventory_assets.lca.comparison import AMOUNTS
from inventory_assets.lca.consumption import CONTRIBUTORS, STAGES
from inventory_assets.lca.folder import Folder
from inventory_assets.lca.heat import HEAT_TERMS
from inventory_assets.lca.impacts import CATEGORIES, Background
from inventory_assets.lca.inputs import DEFAULTS, FIELDS, TITLES
from inventory_assets.lca.review import idle_inputs
from inventory_assets.lca.scenario import Scenario, ScenarioError, read_scenario
from inventory_assets.model.errors import InventoryError


def setup(folder: Folder) -> dict[str, Any]:
    """Lists rather than objects, because the template sorts the keys of an object."""
    return {
        "fields": [
            {"key": key, "title": TITLES[key], "default": DEFAULTS[key], "shown": field.show(DEFAULTS[key])}
            for key, field in FIELDS.items()
        ],
        "categories": [{"key": key, **category._asdict()} for key, category in CATEGORIES.items()],
        "stages": list(STAGES.items()),
        "contributors": [(key, *placed) for key, placed in CONTRIBUTORS.items()],
        "heatTerms": list(HEAT_TERMS.items()),
        "amounts": [(key, *shown) for key, shown in AMOUNTS.items()],
        "examples": [_example(folder, file) for file in folder.scenarios],
    }


def values_of(scenario: Scenario) -> dict[str, Any]:
    return {"name": scenario.name, "description": scenario.description, **scenario.changes}


def outcome(values: Mapping[str, Any], background: Background) -> dict[str, Any]:
    try:
        result = evaluate(Scenario().updated(values), background)
    except ScenarioError as error:
        return {"errors": [remark._asdict() for remark in error.remarks]}
    inputs = result.scenario.inputs
    return rows.document("", result) | {
        "warnings": [remark._asdict() for remark in result.warnings],
        "idle": idle_inputs(inputs),
        "shown": {key: FIELDS[key].show(value) for key, value in inputs.items()},
        "factors": _factors(result),
    }


def _example(folder: Folder, file: str) -> dict[str, Any]:
    name = folder.scenario_name(file)
    try:
        scenario = read_scenario(folder.scenarios[file], file)
    except InventoryError as error:
        return {"name": name, "error": str(error)}
    name = scenario.name or name
    return {"name": name, "values": values_of(scenario) | {"name": name}}


def _factors(result: Result) -> dict[str, list[tuple[str, ...]]]:
    """For each category: the flow, indicator, factor, quality, source and caveat of the factors it uses."""
    listed: dict[str, dict[tuple[str, ...], None]] = {category: {} for category in CATEGORIES}
    for category, impact in result.impacts.items():
        for term in impact.terms:
            if (factor := term.factor) is not None:
                value = f"{factor.value:.8g} {factor.unit}/{factor.per}"
                listed[category][term.flow, term.indicator, value, term.quality, factor.source, factor.note] = None
    return {category: list(factors) for category, factors in listed.items()}
