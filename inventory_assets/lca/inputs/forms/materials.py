"""The manual's first form: materials and their transport."""

from collections.abc import Mapping

from inventory_assets.lca.inputs.forms.engines import truck_class
from inventory_assets.lca.inputs.forms.field import Choice, Field, Form, Group, Number
from inventory_assets.model.wording.messages import message as _

AGGREGATES = {
    "crushed_aggregate": _("Crushed aggregate"),
    "uncrushed_aggregate": _("Uncrushed aggregate"),
    "recycled_aggregate": _("Recycled aggregate"),
    "slag_aggregate": _("Steel slag"),
}
FILLERS = {
    "limestone_filler": _("Limestone filler"),
    "lime_blend_filler": _("Limestone with hydrated lime"),
    "hydrated_lime": _("Hydrated lime"),
    "cement": _("Cement CEM II"),
}
MIX_ADDITIVES = {
    "none": _("None"),
    "cellulose_fibre": _("Cellulose fibre"),
    "quicklime": _("Quicklime"),
    "hydrated_lime": FILLERS["hydrated_lime"],
    "cement": FILLERS["cement"],
    "natural_zeolite": _("Natural zeolite"),
    "synthetic_zeolite": _("Synthetic zeolite"),
    "crumb_rubber": _("Crumb rubber"),
    "other_mix_additive": _("Other mix additive"),
}
BINDER_ADDITIVES = {
    "none": MIX_ADDITIVES["none"],
    "warm_mix_additive": _("Warm-mix additive"),
    "adhesion_promoter": _("Adhesion promoter"),
    "other_binder_additive": _("Other binder additive"),
}
RECLAIMED = {
    "untreated_rap": _("Untreated RAP"),
    "screened_rap": _("Screened RAP"),
    "crushed_rap": _("Crushed and screened RAP"),
}
EMULSIONS = {"emulsion": _("Emulsion"), "modified_emulsion": _("Modified emulsion")}
BINDERS = {
    "plain_bitumen": _("Plain bitumen"),
    "polymer_modified_bitumen": _("Polymer-modified (PMB 45/80-65)"),
    "rubber_improved_bitumen": _("Rubber-improved bitumen"),
    "rubber_modified_bitumen": _("Rubber-modified bitumen"),
    "high_viscosity_rubber_bitumen": _("High-viscosity rubber bitumen"),
    **EMULSIONS,
}

FRACTIONS = ("fine_1", "fine_2", "coarse_1", "coarse_2")
MATERIALS = {
    "fine_1": _("Fine aggregate 1"),
    "fine_2": _("Fine aggregate 2"),
    "coarse_1": _("Coarse aggregate 1"),
    "coarse_2": _("Coarse aggregate 2"),
    "filler": _("Added filler"),
    "additive_1": _("Additive 1"),
    "additive_2": _("Additive 2"),
    "rap": _("Reclaimed asphalt"),
    "binder": _("Binder"),
}


def _material(name: str, options: Mapping[str, str], nature: str, km: float, *amounts: Field) -> Group:
    usual_km = 200 if name in (*FRACTIONS, "rap") else 1000
    return Group(
        MATERIALS[name],
        (
            Choice(f"materials.{name}.nature", _("Nature"), nature, options=options),
            *amounts,
            Number(f"materials.{name}.distance_km", _("Distance"), km, "km", limits=(0, 5000), usual=(0, usual_km)),
        ),
    )


_USUAL_SHARES = {"filler": (0.5, 12), "additive_1": (0.1, 3), "additive_2": (0.1, 5), "rap": (5, 60)}


def _share(name: str, default: float, of: str = "aggregate", most: float = 100, step: float = 5) -> Number:
    label = {"aggregate": _("Share of aggregate"), "mix": _("Share of mix"), "new binder": _("Share of new binder")}[of]
    usual = _USUAL_SHARES.get(name)
    return Number(f"materials.{name}.share_pct", label, default, "%", limits=(0, most), step=step, usual=usual)


BALANCE = Choice(
    "materials.balance",
    _("Balance"),
    "none",
    help=_("The aggregate's four fractions can be scaled together, to keep the default's dose of 1,020 kg."),
    options={"none": _("None: shares as typed"), "aggregate": _("The aggregate makes room")},
)
_RAP_BINDER = Number("materials.rap.binder_pct", _("Binder in it"), 4, "%", limits=(0, 15), step=0.5, usual=(2.5, 7))
_TOTAL_BINDER = Number(
    "materials.binder.total_pct",
    _("Total in the mix"),
    5,
    "%",
    _("New binder is this total less what the reclaimed asphalt brings."),
    limits=(1, 20),
    step=0.5,
    usual=(3, 8),
)
_RESIDUAL_BINDER = Number(
    "materials.binder.residual_pct",
    _("Residual binder"),
    100,
    "%",
    _("100 for bitumen. The rest of an emulsion is water."),
    limits=(30, 100),
    step=5,
)
AGGREGATE_SHARES = tuple(f"materials.{name}.share_pct" for name in FRACTIONS)
RECIPE_KEYS = (
    *(f"materials.{name}.share_pct" for name in MATERIALS if name != "binder"),
    _RAP_BINDER.key,
    _TOTAL_BINDER.key,
    "assumptions.filler_basis",
    "assumptions.rap_basis",
)
"""The inputs that set the dose, beside the balance."""
_TRANSPORT = (
    Number("materials.stockpile_loss_pct", _("Stockpile loss"), 3, "%", limits=(0, 50), step=1, usual=(0.5, 10)),
    truck_class("materials.truck_class", "euro_1"),
    Number("trucks.payload_t", _("Payload"), 25, "t", _("On both hauls."), limits=(1, 60), usual=(10, 32)),
    Number(
        "trucks.euro_l_per_100km",
        _("Fuel, Euro I-VI"),
        30.1,
        "l/100 km",
        _("Mean of the loaded and the empty leg, on both hauls."),
        limits=(5, 100),
        usual=(20, 60),
    ),
    Number(
        "trucks.conventional_l_per_100km",
        _("Fuel, conventional"),
        35,
        "l/100 km",
        _("Not in the manual: 297 g/km, from the EMEP/EEA guidebook."),
        assumed=True,
        limits=(5, 100),
        usual=(20, 60),
    ),
)

FORM = Form(
    "materials",
    _("Materials"),
    (
        Group(_("Recipe"), (BALANCE,)),
        _material("fine_1", AGGREGATES, "crushed_aggregate", 5, _share("fine_1", 40)),
        _material("fine_2", AGGREGATES, "uncrushed_aggregate", 15, _share("fine_2", 10)),
        _material("coarse_1", AGGREGATES, "crushed_aggregate", 60, _share("coarse_1", 20)),
        _material("coarse_2", AGGREGATES, "crushed_aggregate", 60, _share("coarse_2", 20)),
        _material("filler", FILLERS, "limestone_filler", 110, _share("filler", 2, most=30, step=1)),
        _material("additive_1", MIX_ADDITIVES, "none", 110, _share("additive_1", 0, "mix", 20, 0.1)),
        _material("additive_2", BINDER_ADDITIVES, "none", 90, _share("additive_2", 0, "new binder", 30, 0.1)),
        _material("rap", RECLAIMED, "screened_rap", 15, _share("rap", 10, "mix"), _RAP_BINDER),
        _material("binder", BINDERS, "polymer_modified_bitumen", 160, _TOTAL_BINDER, _RESIDUAL_BINDER),
        Group(_("Losses and transport"), _TRANSPORT),
    ),
)
