"""The manual's first form: materials and their transport."""

from inventory_assets.lca.inputs.engines import truck_class
from inventory_assets.lca.inputs.field import Choice, Field, Form, Group, Number

AGGREGATES = {
    "crushed_aggregate": "Crushed (triturado)",
    "uncrushed_aggregate": "Uncrushed (no triturado)",
    "recycled_aggregate": "Recycled (reciclado)",
    "slag_aggregate": "Steel slag (siderúrgico)",
}
FILLERS = {
    "limestone_filler": "Limestone (PM calizo)",
    "lime_blend_filler": "Limestone with hydrated lime (caliza y cal)",
    "hydrated_lime": "Hydrated lime (hidróxido cálcico)",
    "cement": "Cement CEM II (cemento)",
}
MIX_ADDITIVES = {
    "none": "None (NO)",
    "cellulose_fibre": "Cellulose fibre (fibras de celulosa)",
    "quicklime": "Quicklime (cal viva)",
    "hydrated_lime": FILLERS["hydrated_lime"],
    "cement": FILLERS["cement"],
    "natural_zeolite": "Natural zeolite (zeolita natural)",
    "synthetic_zeolite": "Synthetic zeolite (zeolita sintética)",
    "crumb_rubber": "Crumb rubber (polvo de NFU)",
    "other_mix_additive": "Other (otro)",
}
BINDER_ADDITIVES = {
    "none": MIX_ADDITIVES["none"],
    "warm_mix_additive": "Warm-mix additive (surfactante, reductor de viscosidad)",
    "adhesion_promoter": "Adhesion promoter (activante)",
    "other_binder_additive": "Other (otro)",
}
RECLAIMED = {
    "untreated_rap": "Untreated (sin tratamiento)",
    "screened_rap": "Screened (clasificado)",
    "crushed_rap": "Crushed and screened (triturado y clasificado)",
}
EMULSIONS = {"emulsion": "Emulsion (emulsión)", "modified_emulsion": "Modified emulsion (emulsión modificada)"}
BINDERS = {
    "plain_bitumen": "Plain bitumen (betún de penetración)",
    "polymer_modified_bitumen": "Polymer-modified (PMB 45/80-65)",
    "rubber_improved_bitumen": "Rubber-improved (mejorado con caucho)",
    "rubber_modified_bitumen": "Rubber-modified (modificado con caucho)",
    "high_viscosity_rubber_bitumen": "High-viscosity rubber (alta viscosidad con caucho)",
    **EMULSIONS,
}

FRACTIONS = ("fine_1", "fine_2", "coarse_1", "coarse_2")
MATERIALS = {
    "fine_1": ("Fine aggregate 1", "Árido fino 1"),
    "fine_2": ("Fine aggregate 2", "Árido fino 2"),
    "coarse_1": ("Coarse aggregate 1", "Árido grueso 1"),
    "coarse_2": ("Coarse aggregate 2", "Árido grueso 2"),
    "filler": ("Added filler", "Polvo mineral de aportación"),
    "additive_1": ("Additive 1", "Aditivo 1"),
    "additive_2": ("Additive 2", "Aditivo 2"),
    "rap": ("Reclaimed asphalt", "RAP"),
    "binder": ("Binder", "Ligante bituminoso"),
}


def _material(name: str, options: dict[str, str], nature: str, km: float, *amounts: Field) -> Group:
    return Group(
        *MATERIALS[name],
        (
            Choice(f"materials.{name}.nature", "Nature", "Naturaleza", nature, options=options),
            *amounts,
            Number(f"materials.{name}.distance_km", "Distance", "Distancia", km, "km", limits=(0, 5000)),
        ),
    )


def _share(name: str, default: float, of: str = "aggregate", most: float = 100, step: float = 5) -> Number:
    spanish = {"aggregate": "s/a", "mix": "s/m", "new binder": "s/betún"}[of]
    key = f"materials.{name}.share_pct"
    return Number(key, f"Share of {of}", f"Proporción {spanish}", default, "%", limits=(0, most), step=step)


_RAP_BINDER = Number("materials.rap.binder_pct", "Binder in it", "Betún en el RAP", 4, "%", limits=(0, 15), step=0.5)
_TOTAL_BINDER = Number(
    "materials.binder.total_pct",
    "Total in the mix",
    "Betún total s/m",
    5,
    "%",
    "New binder is this total less what the reclaimed asphalt brings.",
    limits=(1, 20),
    step=0.5,
)
_RESIDUAL_BINDER = Number(
    "materials.binder.residual_pct",
    "Residual binder",
    "Betún residual",
    100,
    "%",
    "100 for bitumen. The rest of an emulsion is water.",
    limits=(30, 100),
    step=5,
)
_TRANSPORT = (
    Number("materials.stockpile_loss_pct", "Stockpile loss", "Mermas en acopios", 3, "%", limits=(0, 50), step=1),
    truck_class("materials.truck_class", "euro_1"),
    Number("trucks.payload_t", "Payload", "Carga neta", 25, "t", "On both hauls.", limits=(1, 60)),
    Number(
        "trucks.euro_l_per_100km",
        "Fuel, Euro I-V",
        "Consumo",
        30.1,
        "l/100 km",
        "Mean of the loaded and the empty leg, on both hauls.",
        limits=(5, 100),
    ),
    Number(
        "trucks.conventional_l_per_100km",
        "Fuel, conventional",
        "Consumo",
        35,
        "l/100 km",
        "Not in the manual: 297 g/km, from the EMEP/EEA guidebook.",
        assumed=True,
        limits=(5, 100),
    ),
)

FORM = Form(
    "materials",
    "Materials",
    "Materias primas y su transporte",
    (
        _material("fine_1", AGGREGATES, "crushed_aggregate", 5, _share("fine_1", 40)),
        _material("fine_2", AGGREGATES, "uncrushed_aggregate", 15, _share("fine_2", 10)),
        _material("coarse_1", AGGREGATES, "crushed_aggregate", 60, _share("coarse_1", 20)),
        _material("coarse_2", AGGREGATES, "crushed_aggregate", 60, _share("coarse_2", 20)),
        _material("filler", FILLERS, "limestone_filler", 110, _share("filler", 2, most=30, step=1)),
        _material("additive_1", MIX_ADDITIVES, "none", 110, _share("additive_1", 0, "mix", 20, 0.1)),
        _material("additive_2", BINDER_ADDITIVES, "none", 90, _share("additive_2", 0, "new binder", 30, 0.1)),
        _material("rap", RECLAIMED, "screened_rap", 15, _share("rap", 10, "mix"), _RAP_BINDER),
        _material("binder", BINDERS, "polymer_modified_bitumen", 160, _TOTAL_BINDER, _RESIDUAL_BINDER),
        Group("Losses and transport", "Mermas y transporte", _TRANSPORT),
    ),
)
