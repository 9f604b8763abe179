"""The manual's second form: the plant."""

from inventory_assets.lca.inputs.forms.engines import STAGE_HELP, STAGES, stage
from inventory_assets.lca.inputs.forms.field import Choice, Form, Group, Number
from inventory_assets.lca.inputs.forms.materials import MATERIALS
from inventory_assets.lca.inputs.manual import PLANT_SIZES
from inventory_assets.model.wording.messages import message as _

_DIESEL = {"diesel": _("Diesel")}

_OPERATION = (
    Choice(
        "plant.altitude",
        _("Altitude"),
        "under_500_m",
        options={"under_500_m": _("Under 500 m"), "from_500_m": _("500 m or more")},
    ),
    Choice("plant.capacity_t_per_h", _("Capacity"), 220, "t/h", options={size: f"{size} t/h" for size in PLANT_SIZES}),
    Number("plant.output_t_per_day", _("Daily output"), 800, "t", limits=(10, 8640), usual=(100, 4000)),
    Number("plant.hours_per_day", _("Running time"), 6, _("h/day"), limits=(0.1, 24), usual=(1, 16)),
    Number(
        "plant.stops_per_day",
        _("Stops"),
        2,
        _("per day"),
        _("Each adds a start-up. Two-hour runs in a six-hour day are 2 stops."),
        limits=(0, 24),
        step=1,
        usual=(0, 8),
    ),
    Number(
        "plant.heating_hours_per_day",
        _("Binder heating time"),
        4,
        _("h/day"),
        _("As hours at rated power."),
        limits=(0, 24),
    ),
)

_ENERGY = (
    Choice(
        "plant.burner_fuel",
        _("Burner fuel"),
        "fuel_oil",
        options={"fuel_oil": _("Fuel oil"), **_DIESEL, "natural_gas": _("Natural gas")},
    ),
    Choice(
        "plant.motors", _("Power for the motors"), "generator", options={"generator": _("Generator"), "grid": _("Grid")}
    ),
    Choice(
        "plant.binder_heating",
        _("Binder heating"),
        "fuel_oil_boiler",
        options={
            "fuel_oil_boiler": _("Fuel oil boiler"),
            "diesel_boiler": _("Diesel boiler"),
            "natural_gas_boiler": _("Gas boiler"),
            "electric_grid": _("Electric, from the grid"),
            "electric_generator": _("Electric, from the generator"),
        },
    ),
    Choice(
        "plant.generator_fuel",
        _("Generator fuel"),
        "diesel",
        help=_("The manual's equations cover diesel only."),
        options=_DIESEL,
    ),
    Choice(
        "plant.generator_stage",
        _("Generator engine"),
        "conventional",
        help=STAGE_HELP,
        options={"conventional": _("Conventional"), **STAGES},
    ),
    Number(
        "plant.loader_kw",
        _("Loader power"),
        186,
        "kW",
        _("The manual names a CAT 950 M but no power; 186 kW is unverified."),
        assumed=True,
        limits=(0, 1000),
    ),
    stage("plant.loader_stage", _("Loader engine")),
)

_MOISTURE = (
    *(
        Number(f"plant.moisture_pct.{name}", MATERIALS[name], default, "%", limits=(0, 25), step=1, usual=(0.2, 10))
        for name, default in {"fine_1": 2.5, "fine_2": 2.5, "coarse_1": 1, "coarse_2": 1, "rap": 5}.items()
    ),
    Choice(
        "plant.direct_to_mixer",
        _("Fed straight to the mixer"),
        "none",
        help=_("Its moisture foams the bitumen of a half-warm mix, in place of process water."),
        options={"none": _("None")} | {name: MATERIALS[name] for name in ("fine_1", "fine_2", "rap")},
    ),
)

_TEMPERATURES = tuple(
    Number(f"plant.temperature_c.{name}", label, default, "°C", limits=limits, step=10, usual=usual)
    for name, label, default, limits, usual in (
        ("mix", _("Mix"), 165, (60, 250), (70, 190)),
        ("ambient", _("Ambient"), 20, (-30, 50), (-5, 42)),
        ("aggregate", _("Aggregate"), 15, (-30, 80), (0, 45)),
        ("rap", _("Reclaimed asphalt"), 15, (-30, 80), (0, 45)),
        ("binder", _("Binder"), 150, (5, 250), (120, 200)),
        ("process_water", _("Process water"), 15, (0, 100), None),
        ("flue_gas", _("Flue gas"), 115, (60, 400), (90, 200)),
    )
)

_MEASURED = (
    Number(
        "plant.measured.burner_fuel_kg_per_t",
        _("Burner fuel used"),
        None,
        "kg/t",
        _("Per tonne produced, for the dryer alone."),
        limits=(0.1, 40),
        usual=(2, 12),
    ),
    Number("plant.measured.residual_moisture_pct", _("Residual moisture"), None, "%", limits=(0, 10), usual=(0, 2)),
    Number("plant.measured.process_water_pct", _("Process water"), None, "%", limits=(0, 10), usual=(0, 4)),
)

FORM = Form(
    "plant",
    _("Plant"),
    (
        Group(_("Production"), _OPERATION),
        Group(_("Energy and equipment"), _ENERGY),
        Group(_("Temperature"), _TEMPERATURES),
        Group(_("Moisture"), _MOISTURE),
        Group(_("Measured"), _MEASURED),
    ),
)
