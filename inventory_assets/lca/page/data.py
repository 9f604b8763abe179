"""What the page is told: its labels once, and an outcome for each alternative on every change."""

from collections.abc import Mapping, Sequence
from typing import Any

from inventory_assets.lca.calculation import standings
from inventory_assets.lca.calculation.calculator import Result, categories_for, evaluate
from inventory_assets.lca.calculation.consumption import CONTRIBUTORS, STAGES
from inventory_assets.lca.calculation.heat import HEAT_TERMS, MIX_TYPES
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES
from inventory_assets.lca.calculation.masses import recipe_kg
from inventory_assets.lca.calculation.review import idle_inputs
from inventory_assets.lca.inputs.comparison import LETTERS, Comparison, job_of, on_one_job, read_stored, without_job
from inventory_assets.lca.inputs.factors import Background
from inventory_assets.lca.inputs.flows import ENERGY_CARRIERS, FLOWS, INDICATORS
from inventory_assets.lca.inputs.folder import Folder
from inventory_assets.lca.inputs.forms import DEFAULTS, FIELDS, JOB_KEYS, materials, title
from inventory_assets.lca.inputs.scenario import Scenario, ScenarioError
from inventory_assets.lca.outputs import rows
from inventory_assets.lca.outputs.wording import AMOUNTS, MODULE_LINES, QUALITIES
from inventory_assets.model.errors import InputError, InventoryError
from inventory_assets.model.language import Language
from inventory_assets.model.messages import Message
from inventory_assets.model.messages import message as _

# Where a new alternative on the page differs from a scenario file that says nothing.
PAGE_DEFAULTS = {materials.BALANCE.key: "aggregate"}
_OTHER_MATERIALS = materials.FILLERS | materials.RECLAIMED | materials.MIX_ADDITIVES | materials.BINDER_ADDITIVES
_SUPPLIES = (
    (_("Binders"), list(materials.BINDERS)),
    (_("Aggregates"), list(materials.AGGREGATES)),
    (_("Fuels and electricity"), list(ENERGY_CARRIERS)),
    (_("Other materials"), [name for name in _OTHER_MATERIALS if name != "none"]),
)


def translated(value: Any, language: Language) -> Any:
    """JSON data with every message in it translated."""
    if isinstance(value, Message):
        return language.text(value)
    if isinstance(value, dict):
        return {key: translated(item, language) for key, item in value.items()}
    return [translated(item, language) for item in value] if isinstance(value, list | tuple) else value


def refusal(error: Exception, language: Language) -> str:
    if isinstance(error, ScenarioError):
        place = f"{error.file}: " if error.file else ""
        return "\n".join(f"{place}`{key}`: {language.text(text)}" for key, text in error.remarks)
    if isinstance(error, InputError):
        return language.gettext("A file cannot be used.\n%(detail)s", detail=str(error))
    return str(error)


def setup(folder: Folder, language: Language) -> dict[str, Any]:
    """Lists where order matters, because the template sorts the keys of an object."""
    usual = {**DEFAULTS, **PAGE_DEFAULTS}
    fields = [
        {"key": key, "title": title(key, language), "default": DEFAULTS[key]}
        | {"usual": usual[key], "shown": field.show(usual[key])}
        for key, field in FIELDS.items()
    ]
    told = {
        "fields": fields,
        "jobKeys": JOB_KEYS,
        "pageDefaults": PAGE_DEFAULTS,
        "letters": LETTERS,
        "bases": standings.BASES,
        "categories": [{"key": key, **category._asdict()} for key, category in ALL_CATEGORIES.items()],
        "stages": list(STAGES.items()),
        "modules": [(key, label) for key, (label, _modules) in MODULE_LINES.items()],
        "contributors": [(key, contributor.stage, contributor.label) for key, contributor in CONTRIBUTORS.items()],
        "heatTerms": list(HEAT_TERMS.items()),
        "mixTypes": MIX_TYPES,
        "amounts": [(key, *shown) for key, shown in AMOUNTS.items()],
        "materials": list(materials.MATERIALS.items()),
        "fractions": materials.FRACTIONS,
        "aggregates": list(materials.AGGREGATES),
        "supplies": _SUPPLIES,
        "flows": {key: {"label": f.label, "indicators": f.indicators, "pers": f.pers} for key, f in FLOWS.items()},
        "indicators": {key: {"label": one.label, "units": list(one.units)} for key, one in INDICATORS.items()},
        "examples": [_example(folder, file, language) for file in folder.scenarios],
    }
    return translated(told, language)


def opened(stored: Scenario | Comparison) -> dict[str, Any]:
    """A file's contents as the page holds them. Only a comparison has a title."""
    alternatives = stored.alternatives if isinstance(stored, Comparison) else [stored]
    values = {"job": job_of(alternatives[0]), "alternatives": [without_job(one.to_values()) for one in alternatives]}
    return values | ({"title": stored.title} if isinstance(stored, Comparison) else {})


def outcomes(
    alternatives: Sequence[Mapping[str, Any]], background: Background, language: Language, basis: str = "t"
) -> list[dict[str, Any]]:
    told: dict[str, dict[str, Any]] = {}
    scenarios, results = {}, {}
    for letter, values in zip(LETTERS, alternatives, strict=False):
        try:
            scenarios[letter] = Scenario().updated(values)
        except ScenarioError as error:
            told[letter] = _errors(error)
    categories = categories_for(scenarios.values(), background)
    for letter, scenario in zip(scenarios, on_one_job(scenarios.values()), strict=True):
        try:
            results[letter] = evaluate(scenario, background, categories)
        except ScenarioError as error:
            told[letter] = _errors(error) | {"recipe_kg": recipe_kg(scenario.inputs)}
    ranked = {category: standings.standings(results, category, basis) for category in categories}
    cautions = {
        "layers": list(standings.layer_caution(results.values(), basis)),
        "climate": [*standings.range_cautions(results), *standings.provenance_cautions(results.values())],
    }
    for letter, result in results.items():
        its_standings = {category: each[letter]._asdict() for category, each in ranked.items() if letter in each}
        told[letter] = _calculated(result, language) | {"standings": its_standings, "cautions": cautions}
    return [translated(told[letter], language) for letter in sorted(told)]


def _errors(error: ScenarioError) -> dict[str, Any]:
    return {"errors": [remark._asdict() for remark in error.remarks]}


def _calculated(result: Result, language: Language) -> dict[str, Any]:
    inputs = result.scenario.inputs
    return rows.document("", result) | {
        "warnings": [remark._asdict() for remark in result.warnings],
        "idle": idle_inputs(inputs),
        "shown": {key: FIELDS[key].show(value) for key, value in inputs.items()},
        "factors": _factors(result, language),
    }


def _example(folder: Folder, file: str, language: Language) -> dict[str, Any]:
    name = folder.scenario_name(file)
    try:
        contents = opened(read_stored(folder.scenarios[file], file))
    except InventoryError as error:
        return {"name": name, "error": refusal(error, language)}
    if "title" in contents:
        return {"name": contents["title"] or name, "contents": contents}
    values = contents["alternatives"][0]
    values |= {key: language.lookup(values[key]) for key in ("name", "description") if key in values}
    return {"name": values.setdefault("name", name), "contents": contents}


def _factors(result: Result, language: Language) -> dict[str, list[tuple[str, ...]]]:
    """For each category: the flow, indicator, factor, quality, source and caveat of the factors it uses."""
    listed: dict[str, dict[tuple[str, ...], None]] = {category: {} for category in result.impacts}
    for category, impact in result.impacts.items():
        for term in impact.terms:
            if (factor := term.factor) is not None:
                value = f"{language.number(factor.value, ',.8g')} {factor.unit}/{factor.per}"
                value += f" ({language.text(materials.MATERIALS[factor.material])})" if factor.material else ""
                about = QUALITIES["proxy" if factor.proxy else "specific"], *map(language.lookup, factor.credit)
                listed[category][term.flow, term.indicator, value, *about] = None
    return {category: list(factors) for category, factors in listed.items()}
