"""The calculator's warehouse tables. Amounts are per tonne laid unless their name says otherwise."""

from inventory_assets.model.schema import Column, Table

_SCENARIO = Column("scenario", "text", "The file's path under lca/ without .toml, or `launchpad`")
_CATEGORY = Column("category", "text", "Impact category")


def _number(name: str, description: str, unit: str = "") -> Column:
    return Column(name, "float", description, unit, nullable=True)


def _text(name: str, description: str) -> Column:
    return Column(name, "text", description, nullable=True)


SCENARIOS = Table(
    "lca_scenarios",
    "Each asphalt mix scenario with its main amounts, and each file that could not be used.",
    (
        _SCENARIO,
        _text("file", "Path under data_raw/"),
        Column("status", "text", "ok or failed"),
        _text("message", "Why it failed, or its warnings"),
        _text("name", "The name that the scenario gives itself"),
        _text("mix_type", "hot, warm or half-warm"),
        _number("job_t", "Size of the job", "t"),
        _number("job_m2", "Area of the job", "m2"),
        _number("dose_kg", "Dry dose per tonne produced, before losses", "kg"),
        _number("materials_kg", "Materials bought", "kg"),
        _number("waste_kg", "Stockpile waste, plant rejects and laying waste", "kg"),
        _number("process_water_kg", "Water added to foam the binder", "kg"),
        _number("residual_water_kg", "Water left in the mix", "kg"),
        _number("burner_mj", "Heat of the dryer's fuel", "MJ"),
        _number("burner_fuel_kg", "The dryer's fuel", "kg"),
        _number("boiler_fuel_kg", "The boiler's fuel", "kg"),
        _number("engine_diesel_l", "Diesel for trucks, machines and the generator", "l"),
        _number("grid_kwh", "Electricity from the grid", "kWh"),
        _text("published_range", "Climate, A1-A3: below, within or above four declared results"),
    ),
    ("scenario",),
)

IMPACTS = Table(
    "lca_impacts",
    "The impacts of each scenario. A partial one has only its known part.",
    (
        _SCENARIO,
        _CATEGORY,
        Column("unit", "text", "Unit of the impact"),
        Column("status", "text", "complete, or partial when a factor is missing"),
        _number("per_t", "Impact of one tonne laid; null when partial"),
        _number("per_m2", "Impact of one square metre; null when partial"),
        _number("job", "Impact of the whole job; null when partial"),
        _number("known_per_t", "Sum of the terms that have a factor"),
        _number("materials_per_t", "Materials and their transport; null when that stage is partial"),
        _number("plant_per_t", "The plant; null when that stage is partial"),
        _number("laying_per_t", "Haul and laying; null when that stage is partial"),
        _number("proxy_share", "Part of the known terms, by size, that rests on proxies, from 0 to 1"),
        _text("missing", "The missing factors, each as `flow: indicator`"),
        Column("method", "text", "How the category is measured"),
        *(_number(f"a{number}_per_t", f"EN 15804 module A{number}") for number in range(1, 6)),
        _number("a1_a3_per_t", "A1 to A3 summed"),
        _number("a1_a3_per_t_produced", "The same per tonne produced"),
    ),
    ("scenario", "category"),
)

TERMS = Table(
    "lca_terms",
    "Every impact as a sum of amount x factor x weight, with the row that each factor came from.",
    (
        _SCENARIO,
        _CATEGORY,
        Column("stage", "text", "materials, plant or laying"),
        Column("contributor", "text", "The material, machine or haul"),
        Column("flow", "text", "What it uses"),
        Column("indicator", "text", "What the factor measures"),
        Column("amount", "float", "Amount of the flow"),
        Column("amount_unit", "text", "Unit of the amount"),
        _number("factor", "As in its file; null when missing, and for a plain mass"),
        _text("factor_unit", "Unit of the factor"),
        _number("weight", "Change of unit times characterisation factor; -1 for waste used"),
        _number("per_t", "Impact in the category's unit; null when a factor is missing"),
        Column("quality", "text", "specific, proxy, missing, or balance for a plain mass"),
        _text("source", "Who published the factor"),
        _text("note", "The factor's caveat"),
        _text("factor_file", "Path under data_raw/"),
        Column("factor_row", "int", "Row of that file", nullable=True),
        Column("module", "text", "A1 to A5"),
    ),
    ("scenario", "category", "contributor", "flow", "indicator"),
)

HEAT_BALANCE = Table(
    "lca_heat_balance",
    "Where the heat of the dryer's fuel goes.",
    (_SCENARIO, Column("term", "text", "Use or loss of heat"), Column("heat_mj", "float", "Heat", "MJ")),
    ("scenario", "term"),
)

INPUTS = Table(
    "lca_inputs",
    "Every input of each scenario, defaults included.",
    (
        _SCENARIO,
        Column("input", "text", "Its key in a scenario file"),
        _text("value", "As a scenario file spells it; null when the model works it out"),
        _text("unit", "Unit of the value"),
        Column("origin", "text", "scenario, manual, or assumed for a default that the manual lacks"),
    ),
    ("scenario", "input"),
)

TABLES: tuple[Table, ...] = (SCENARIOS, IMPACTS, TERMS, HEAT_BALANCE, INPUTS)
