"""The manual's third form: haul and laying."""

from inventory_assets.lca.inputs.engines import stage, truck_class
from inventory_assets.lca.inputs.field import Choice, Form, Group, Number

# The manual gives a power only for the models that its form shows, so machines are entered by power.
CREW = {
    "transfer_vehicle": ("Transfer vehicle", "Silo de transferencia", 233, "Default: ROAD SB2500."),
    "paver_1": ("Paver 1", "Extendedora 1", 150, "Default: Vögele SUPER 1900."),
    "paver_2": ("Paver 2", "Extendedora 2", 0, ""),
    "tandem_roller_1": ("Tandem roller 1", "Compactador tándem 1", 97, "Default: Dynapac CC 4200."),
    "tandem_roller_2": ("Tandem roller 2", "Compactador tándem 2", 0, ""),
    "tandem_roller_3": ("Tandem roller 3", "Compactador tándem 3", 0, ""),
    "pneumatic_roller_1": ("Pneumatic roller 1", "Compactador de neumáticos 1", 90, "Default: 24-30 t."),
    "pneumatic_roller_2": ("Pneumatic roller 2", "Compactador de neumáticos 2", 0, ""),
    "pneumatic_roller_3": (
        "Pneumatic roller 3",
        "Compactador de neumáticos 3",
        0,
        "74 kW (21-24 t) on the manual's form, absent from its test case.",
    ),
}
_AUXILIARY = {
    "milling_machine": ("Milling machine", "Fresadora", 160, "Default: Wirtgen W100 Ri."),
    "sweeper": ("Sweeper", "Barredora", 36.4, "Default: Bobcat S 510."),
}

_SITE = (
    Number("laying.distance_km", "Haul distance", "Distancia de central a obra", 60, "km", limits=(0, 1000)),
    Number("laying.output_t_per_day", "Daily output", "Rendimiento diario", 800, "t", limits=(10, 20_000)),
    Number("laying.loss_pct", "Laying loss", "Mermas de puesta en obra", 2.5, "%", limits=(0, 50), step=1),
    truck_class("laying.truck_class", "euro_2"),
)
_CONVERTS = "Only converts between tonnes and area."
_JOB = (
    Number("laying.quantity", "Quantity", "Unidad funcional", 1, limits=(0.001, 1e9)),
    Choice("laying.quantity_unit", "Its unit", "Unidad", "t", options={"t": "t laid", "m2": "m² paved"}),
    Number("laying.thickness_mm", "Thickness", "Espesor de capa", 50, "mm", _CONVERTS, limits=(5, 500)),
    Number("laying.density_t_per_m3", "Density", "Densidad compactada", 2.4, "t/m³", _CONVERTS, limits=(1, 4)),
)
_MACHINES = tuple(
    Number(f"laying.power_kw.{name}", label, spanish, kw, "kW", note, limits=(0, 1000))
    for name, (label, spanish, kw, note) in (CREW | _AUXILIARY).items()
)
_USE = (
    Number("laying.hours_per_day.crew", "Paving crew", "Equipo de extendido", 8, "h/day", limits=(0, 24)),
    Number("laying.hours_per_day.milling_machine", "Milling", "Fresadora", 2, "h/day", limits=(0, 24)),
    Number("laying.hours_per_day.sweeper", "Sweeping", "Barredora", 4, "h/day", limits=(0, 24)),
    stage("laying.machine_stage", "Engines"),
)

FORM = Form(
    "laying",
    "Laying",
    "Transporte y puesta en obra",
    (
        Group("Site", "Condiciones de la puesta en obra", _SITE),
        Group("Job", "Cantidad y capa", _JOB),
        Group("Machine power", "Potencia; 0 = NO", _MACHINES),
        Group("Machine use", "Uso diario y motorización", _USE),
    ),
)
