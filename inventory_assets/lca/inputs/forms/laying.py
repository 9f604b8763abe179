"""The manual's third form: haul and laying."""

from inventory_assets.lca.inputs.forms.engines import stage, truck_class
from inventory_assets.lca.inputs.forms.field import Choice, Form, Group, Number
from inventory_assets.model.wording.messages import message as _

# The manual gives a power only for the models that its form shows, so machines are entered by power.
CREW = {
    "transfer_vehicle": (_("Transfer vehicle"), 233, _("Default: ROAD SB2500.")),
    "paver_1": (_("Paver 1"), 150, _("Default: Vögele SUPER 1900.")),
    "paver_2": (_("Paver 2"), 0, ""),
    "tandem_roller_1": (_("Tandem roller 1"), 97, _("Default: Dynapac CC 4200.")),
    "tandem_roller_2": (_("Tandem roller 2"), 0, ""),
    "tandem_roller_3": (_("Tandem roller 3"), 0, ""),
    "pneumatic_roller_1": (_("Pneumatic roller 1"), 90, _("Default: 24-30 t.")),
    "pneumatic_roller_2": (_("Pneumatic roller 2"), 0, ""),
    "pneumatic_roller_3": (
        _("Pneumatic roller 3"),
        0,
        _("74 kW (21-24 t) on the manual's form, absent from its test case."),
    ),
}
_AUXILIARY = {
    "milling_machine": (_("Milling machine"), 160, _("Default: Wirtgen W100 Ri.")),
    "sweeper": (_("Sweeper"), 36.4, _("Default: Bobcat S 510.")),
}

_SITE = (
    Number("laying.distance_km", _("Haul distance"), 60, "km", limits=(0, 1000), usual=(0, 150)),
    Number("laying.output_t_per_day", _("Laid per day"), 800, "t", limits=(10, 20_000), usual=(100, 4000)),
    Number("laying.loss_pct", _("Laying loss"), 2.5, "%", limits=(0, 50), step=1, usual=(0.5, 10)),
    truck_class("laying.truck_class", "euro_2"),
)
_CONVERTS = _("Sets the tonnes that an area takes.")
# A comparison has one job, which it gives to every alternative.
JOB = (
    Number("laying.quantity", _("Quantity"), 1, limits=(0.001, 1e9)),
    Choice("laying.quantity_unit", _("Its unit"), "t", options={"t": _("t laid"), "m2": _("m² paved")}),
)
_LAYER = (
    Number("laying.thickness_mm", _("Thickness"), 50, "mm", _CONVERTS, limits=(5, 500), usual=(20, 150)),
    Number("laying.density_t_per_m3", _("Density"), 2.4, "t/m³", _CONVERTS, limits=(1, 4), usual=(1.9, 2.9)),
)
_MACHINES = tuple(
    Number(f"laying.power_kw.{name}", label, kw, "kW", note, limits=(0, 1000))
    for name, (label, kw, note) in (CREW | _AUXILIARY).items()
)
_USE = (
    Number("laying.hours_per_day.crew", _("Paving crew"), 8, _("h/day"), limits=(0, 24), usual=(2, 16)),
    Number("laying.hours_per_day.milling_machine", _("Milling"), 2, _("h/day"), limits=(0, 24)),
    Number("laying.hours_per_day.sweeper", _("Sweeping"), 4, _("h/day"), limits=(0, 24)),
    stage("laying.machine_stage", _("Engines")),
)

FORM = Form(
    "laying",
    _("Laying"),
    (
        Group(_("Site"), _SITE),
        Group(_("Job"), JOB),
        Group(_("Layer"), _LAYER),
        Group(_("Machine power"), _MACHINES),
        Group(_("Machine use"), _USE),
    ),
)
