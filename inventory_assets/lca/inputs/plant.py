"""The manual's second form: the plant."""

from inventory_assets.lca.inputs.engines import STAGE_HELP, STAGES, stage
from inventory_assets.lca.inputs.field import Choice, Form, Group, Number
from inventory_assets.lca.inputs.materials import MATERIALS
from inventory_assets.lca.manual import PLANT_SIZES

_DIESEL = {"diesel": "Diesel (gasóleo)"}

_OPERATION = (
    Choice(
        "plant.altitude",
        "Altitude",
        "Altitud",
        "under_500_m",
        options={"under_500_m": "Under 500 m", "from_500_m": "500 m or more"},
    ),
    Choice(
        "plant.capacity_t_per_h",
        "Capacity",
        "Capacidad",
        220,
        "t/h",
        options={size: f"{size} t/h" for size in PLANT_SIZES},
    ),
    Number("plant.output_t_per_day", "Daily output", "Producción media diaria", 800, "t", limits=(10, 8640)),
    Number("plant.hours_per_day", "Running time", "Funcionamiento diario", 6, "h/day", limits=(0.1, 24)),
    Number(
        "plant.stops_per_day",
        "Stops",
        "Funcionamiento ininterrumpido",
        2,
        "per day",
        "Each adds a start-up. Two-hour runs in a six-hour day are 2 stops.",
        limits=(0, 24),
        step=1,
    ),
    Number(
        "plant.heating_hours_per_day",
        "Binder heating time",
        "Actuación sistema calentamiento",
        4,
        "h/day",
        "As hours at rated power.",
        limits=(0, 24),
    ),
)

_ENERGY = (
    Choice(
        "plant.burner_fuel",
        "Burner fuel",
        "Quemador del secadero",
        "fuel_oil",
        options={"fuel_oil": "Fuel oil (fuelóleo)", **_DIESEL, "natural_gas": "Natural gas (gas natural)"},
    ),
    Choice(
        "plant.motors",
        "Power for the motors",
        "Motores de la central",
        "generator",
        options={"generator": "Generator (grupo electrógeno)", "grid": "Grid (red eléctrica)"},
    ),
    Choice(
        "plant.binder_heating",
        "Binder heating",
        "Calentamiento de ligantes",
        "fuel_oil_boiler",
        options={
            "fuel_oil_boiler": "Fuel oil boiler (caldera de fuelóleo)",
            "diesel_boiler": "Diesel boiler (caldera de gasóleo)",
            "natural_gas_boiler": "Gas boiler (caldera de gas)",
            "electric_grid": "Electric, from the grid (red)",
            "electric_generator": "Electric, from the generator (grupo)",
        },
    ),
    Choice(
        "plant.generator_fuel",
        "Generator fuel",
        "Grupo electrógeno",
        "diesel",
        help="The manual's equations cover diesel only.",
        options=_DIESEL,
    ),
    Choice(
        "plant.generator_stage",
        "Generator engine",
        "Estándar del motor",
        "conventional",
        help=STAGE_HELP,
        options={"conventional": "Conventional (convencional)", **STAGES},
    ),
    Number(
        "plant.loader_kw",
        "Loader power",
        "Pala cargadora",
        186,
        "kW",
        "The manual names a CAT 950 M but no power; 186 kW is unverified.",
        assumed=True,
        limits=(0, 1000),
    ),
    stage("plant.loader_stage", "Loader engine"),
)

_MOISTURE = (
    *(
        Number(f"plant.moisture_pct.{name}", *MATERIALS[name], default, "%", limits=(0, 25), step=1)
        for name, default in {"fine_1": 2.5, "fine_2": 2.5, "coarse_1": 1, "coarse_2": 1, "rap": 5}.items()
    ),
    Choice(
        "plant.direct_to_mixer",
        "Fed straight to the mixer",
        "Fracción a la mezcladora",
        "none",
        help="Its moisture foams the bitumen of a half-warm mix, in place of process water.",
        options={"none": "None (NO)"} | {name: MATERIALS[name][0] for name in ("fine_1", "fine_2", "rap")},
    ),
)

_TEMPERATURES = tuple(
    Number(f"plant.temperature_c.{name}", label, spanish, default, "°C", limits=limits, step=10)
    for name, label, spanish, default, limits in (
        ("mix", "Mix", "Mezcla bituminosa", 165, (60, 250)),
        ("ambient", "Ambient", "Ambiente", 20, (-30, 50)),
        ("aggregate", "Aggregate", "Áridos", 15, (-30, 80)),
        ("rap", "Reclaimed asphalt", "RAP", 15, (-30, 80)),
        ("binder", "Binder", "Ligante bituminoso", 150, (5, 250)),
        ("process_water", "Process water", "Agua de proceso", 15, (0, 100)),
        ("flue_gas", "Flue gas", "Gases", 115, (60, 400)),
    )
)

_MEASURED = (
    Number(
        "plant.measured.burner_fuel_kg_per_t",
        "Burner fuel",
        "Consumo del quemador",
        None,
        "kg/t",
        "Per tonne produced, for the dryer alone.",
        limits=(0.1, 40),
    ),
    Number(
        "plant.measured.residual_moisture_pct", "Residual moisture", "Humedad residual s/m", None, "%", limits=(0, 10)
    ),
    Number("plant.measured.process_water_pct", "Process water", "Agua de proceso s/a", None, "%", limits=(0, 10)),
)

FORM = Form(
    "plant",
    "Plant",
    "Fabricación en central",
    (
        Group("Production", "Condiciones y tiempos de producción", _OPERATION),
        Group("Energy and equipment", "Fuentes de energía y equipos", _ENERGY),
        Group("Temperature", "Temperaturas", _TEMPERATURES),
        Group("Moisture", "Humedades, sobre masa seca", _MOISTURE),
        Group("Measured", "Mediciones reales", _MEASURED),
    ),
)
