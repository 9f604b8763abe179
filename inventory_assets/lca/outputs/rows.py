"""A result as the rows of the warehouse tables, as a JSON document and as CSV."""

import csv
import io
from collections.abc import Mapping
from typing import Any

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.consumption import CONTRIBUTORS, MJ_PER_KWH, MODULES, PRODUCT_MODULES, STAGES
from inventory_assets.lca.calculation.declarations import against_declarations
from inventory_assets.lca.calculation.heat import mix_type
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES, Impact, Term
from inventory_assets.lca.calculation.masses import recipe_kg
from inventory_assets.lca.calculation.review import idle_inputs
from inventory_assets.lca.calculation.standings import Standing, fair_basis, standings
from inventory_assets.lca.inputs.forms import FIELDS
from inventory_assets.lca.inputs.scenario import Remark
from inventory_assets.lca.outputs import tables, verdict
from inventory_assets.lca.outputs.cautions import cautions
from inventory_assets.model.language import ENGLISH, Language
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import inert

Row = dict[str, Any]


def amounts(result: Result) -> dict[str, float]:
    masses, heat, used = result.masses, result.heat, result.used
    return {
        "job_t": result.job_t,
        "job_m2": result.job_t / result.tonnes_per_m2,
        "dose_kg": masses.dose_kg,
        "materials_kg": masses.bought_kg,
        "waste_kg": masses.stockpile_waste_kg + masses.plant_rejects_kg + masses.laying_waste_kg,
        "process_water_kg": heat.process_water_kg,
        "residual_water_kg": heat.residual_water_kg,
        "burner_mj": heat.burner_kj / 1000,
        "burner_fuel_kg": heat.fuel_kg,
        "boiler_fuel_kg": used.total("kg", ("fuel_oil", "heating_diesel", "natural_gas"), "binder_heating"),
        "engine_diesel_l": used.total("l", ("truck_diesel", "machine_diesel")),
        "grid_kwh": used.total("MJ", ("grid_electricity",)) / MJ_PER_KWH,
    }


def remarks(result: Result) -> list[Remark]:
    """The warnings, and each input that was changed to no effect."""
    idle = idle_inputs(result.scenario.inputs)
    vain = [
        Remark(key, _("changes no impact: %(reason)s.", reason=idle[key]))
        for key in result.scenario.changes
        if key in idle
    ]
    return [*result.warnings, *vain]


def assumed_inputs(result: Result) -> list[str]:
    """The inputs in use that are still at a default which the manual does not give."""
    settled = result.scenario.changes | idle_inputs(result.scenario.inputs)
    return [key for key, field in FIELDS.items() if field.assumed and key not in settled]


def table_rows(scenario: str, file: str, result: Result) -> dict[str, list[Row]]:
    summary = {
        "file": file,
        "status": "ok",
        "message": "\n".join(map(str, remarks(result))),
        "name": result.scenario.name,
        "mix_type": mix_type(result.scenario.inputs),
    }
    impacts = result.impacts.values()
    rows = {
        tables.SCENARIOS.name: [summary | amounts(result) | {"published_range": against_declarations(result).position}],
        tables.IMPACTS.name: [_impact_row(result, impact) for impact in impacts],
        tables.TERMS.name: [_term_row(impact.category, term, file) for impact in impacts for term in impact.terms],
        tables.HEAT_BALANCE.name: [{"term": term, "heat_mj": kj / 1000} for term, kj in result.heat.terms_kj.items()],
        tables.INPUTS.name: _input_rows(result),
    }
    return {table: [{"scenario": scenario} | row for row in its_rows] for table, its_rows in rows.items()}


def document(scenario: str, result: Result) -> dict[str, Any]:
    return {
        "scenario": scenario,
        "name": result.scenario.name,
        "mix_type": mix_type(result.scenario.inputs),
        "warnings": [remark._asdict() for remark in remarks(result)],
        "published_range": against_declarations(result)._asdict(),
        "recipe_kg": recipe_kg(result.scenario.inputs),
        "amounts": amounts(result),
        "heat_balance_mj": {term: kj / 1000 for term, kj in result.heat.terms_kj.items()},
        "impacts": {category: _impact_document(result, impact) for category, impact in result.impacts.items()},
        "inputs": dict(result.scenario.inputs),
        "supplier_factors": [figure.as_row() for figure in result.scenario.factors],
        "assumed_inputs": assumed_inputs(result),
    }


def comparison_document(results: Mapping[str, Result], category: str) -> dict[str, Any]:
    basis = fair_basis(results, "t")
    ranked, split = standings(results, category, basis), verdict.gaps(results, category, basis, ENGLISH)
    listed = verdict.differences(results, ENGLISH)
    alternatives = [
        {"scenario": name}
        | (ranked[name]._asdict() if name in ranked else dict.fromkeys(Standing._fields))
        | {"differences": [difference._asdict() for difference in listed.get(name, [])]}
        | {"parts": [{"keys": bar.keys, "amount": bar.amount} for bar in split[name].parts] if name in split else []}
        for name in results
    ]
    return {
        "category": category,
        "basis": basis,
        "cautions": cautions(results, basis),
        "turns": verdict.firmness(results, basis).turns if category == "climate" else [],
        "alternatives": alternatives,
    }


def impacts_csv(results: Mapping[str, Result], language: Language = ENGLISH) -> str:
    """The `lca_impacts` table. A Spanish spreadsheet splits at semicolons, and has a decimal comma."""
    text, separator = io.StringIO(), ";" if language.code == "es" else ","
    writer = csv.DictWriter(text, tables.IMPACTS.column_names, delimiter=separator, lineterminator="\n")
    writer.writeheader()
    for scenario, result in results.items():
        for impact in result.impacts.values():
            category, row = ALL_CATEGORIES[impact.category], _impact_row(result, impact)
            row |= {column: language.marks(str(cell)) for column, cell in row.items() if isinstance(cell, float)}
            row |= {"unit": language.text(category.unit), "method": language.text(category.method)}
            writer.writerow({"scenario": inert(scenario)} | row)
    return text.getvalue()


def _part(impact: Impact) -> Row:
    return {
        "status": "partial" if impact.partial else "complete",
        "per_t": impact.value,
        "known_per_t": impact.known,
        "proxy_share": impact.proxy_share,
    }


def _whole(result: Result, impact: Impact) -> Row:
    category, value = ALL_CATEGORIES[impact.category], impact.value
    return {
        "unit": str(category.unit),
        "method": str(category.method),
        **_part(impact),
        "per_m2": None if value is None else value * result.tonnes_per_m2,
        "job": None if value is None else value * result.job_t,
    }


def _impact_row(result: Result, impact: Impact) -> Row:
    row = _whole(result, impact) | {"category": impact.category, "missing": "; ".join(impact.missing)}
    row |= {f"{stage}_per_t": impact.of_stage(stage).value for stage in STAGES}
    row |= {f"{module.lower()}_per_t": impact.of_modules(module).value for module in MODULES}
    row["a1_a3_per_t"] = impact.of_modules(*PRODUCT_MODULES).value
    row["a1_a3_per_t_produced"] = result.per_t_produced(impact.category)
    return {column: row[column] for column in tables.IMPACTS.column_names[1:]}


def _impact_document(result: Result, impact: Impact) -> Row:
    return _whole(result, impact) | {
        "missing": impact.missing,
        "proxies": list(dict.fromkeys(term.flow for term in impact.terms if term.quality == "proxy")),
        "stages": {stage: _part(impact.of_stage(stage)) for stage in STAGES},
        "modules": {module: _part(impact.of_modules(module)) for module in MODULES},
        "a1_a3": _part(impact.of_modules(*PRODUCT_MODULES))
        | {"per_t_produced": result.per_t_produced(impact.category)},
        "contributors": {name: _part(part) for name, part in impact.by_contributor().items()},
    }


def _term_row(category: str, term: Term, scenario_file: str) -> Row:
    factor = term.factor
    return {
        "category": category,
        "stage": CONTRIBUTORS[term.contributor].stage,
        "contributor": term.contributor,
        "flow": term.flow,
        "indicator": term.indicator,
        "amount": term.amount,
        "amount_unit": term.amount_unit,
        "factor": factor.value if factor else None,
        "factor_unit": f"{factor.unit}/{factor.per}" if factor else "",
        "weight": term.weight,
        "per_t": term.value,
        "quality": term.quality,
        "source": factor.source if factor else "",
        "note": str(factor.note) if factor else "",
        "factor_file": (factor.file or scenario_file) if factor else "",
        "factor_row": factor.row if factor else None,
        "module": CONTRIBUTORS[term.contributor].module,
    }


def _input_rows(result: Result) -> list[Row]:
    changes = result.scenario.changes
    return [
        {
            "input": key,
            "value": "" if value is None else str(value).removesuffix(".0"),
            "unit": str(FIELDS[key].unit),
            "origin": "scenario" if key in changes else "assumed" if FIELDS[key].assumed else "manual",
        }
        for key, value in result.scenario.inputs.items()
    ]
