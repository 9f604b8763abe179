"""Stage 1: what is dosed, bought and wasted for one tonne laid."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from inventory_assets.lca.inputs.forms import DEFAULTS, Inputs
from inventory_assets.lca.inputs.forms.materials import EMULSIONS, FRACTIONS, MATERIALS
from inventory_assets.lca.inputs.manual import LEAST_DOSE_KG
from inventory_assets.lca.inputs.scenario import Remark, ScenarioError
from inventory_assets.model.wording.messages import Figure
from inventory_assets.model.wording.messages import message as _

# A recipe of exactly 1,000 kg can add up to a hair less in floating point.
ROUNDING_KG = 1e-6
# The dose is a fault of all the shares together.
DOSE_KEY = "materials.*.share_pct"


class Material(NamedTuple):
    nature: str
    fed_kg: float
    """Dry mass that enters the plant."""
    lost_kg: float
    """Lost in the stockpile."""
    water_kg: float
    """The water of an emulsion, which is bought and hauled with it."""

    @property
    def bought_kg(self) -> float:
        return self.fed_kg + self.lost_kg + self.water_kg


@dataclass(frozen=True)
class Masses:
    materials: dict[str, Material]
    produced_t: float
    new_binder_share: float
    dose_kg: float
    """Dry mass dosed per tonne produced, before any loss."""

    @property
    def bought_kg(self) -> float:
        return math.fsum(material.bought_kg for material in self.materials.values())

    @property
    def stockpile_waste_kg(self) -> float:
        return math.fsum(material.lost_kg for material in self.materials.values())

    @property
    def plant_rejects_kg(self) -> float:
        excess = self.dose_kg - LEAST_DOSE_KG
        return self.produced_t * excess if excess > ROUNDING_KG else 0.0

    @property
    def laying_waste_kg(self) -> float:
        return 1000 * (self.produced_t - 1)


def tonnes_per_m2(inputs: Inputs) -> float:
    return inputs["laying.thickness_mm"] / 1000 * inputs["laying.density_t_per_m3"]


def job_tonnes(inputs: Inputs) -> float:
    return inputs["laying.quantity"] * (tonnes_per_m2(inputs) if inputs["laying.quantity_unit"] == "m2" else 1)


def is_emulsion(inputs: Inputs) -> bool:
    return inputs["materials.binder.nature"] in EMULSIONS


def _shares_as_typed(inputs: Inputs) -> dict[str, float]:
    total_binder = inputs["materials.binder.total_pct"] / 100
    shares = {name: inputs[f"materials.{name}.share_pct"] / 100 for name in MATERIALS if name != "binder"}
    on_aggregate = [name for name in ("filler", "rap") if inputs[f"assumptions.{name}_basis"] == "aggregate"]
    for name in (*FRACTIONS, *on_aggregate):
        shares[name] *= 1 - total_binder
    new_binder = total_binder - shares["rap"] * inputs["materials.rap.binder_pct"] / 100
    shares["binder"] = new_binder if abs(new_binder) > ROUNDING_KG / 1000 else 0.0
    shares["additive_2"] *= shares["binder"]
    return shares


DEFAULT_DOSE_KG = 1000 * math.fsum(_shares_as_typed(DEFAULTS).values())


def shares_of_mix(inputs: Inputs) -> dict[str, float]:
    """Each material's dry mass as a fraction of the mix."""
    shares = _shares_as_typed(inputs)
    if _is_balanced(inputs) and (scale := aggregate_scale(shares, DEFAULT_DOSE_KG)) is not None:
        shares |= {name: shares[name] * scale for name in FRACTIONS}
    return shares


def aggregate_scale(shares: dict[str, float], dose_kg: float) -> float | None:
    """What the four fractions must be multiplied by to give that dose; None if nothing does."""
    aggregate_kg = 1000 * math.fsum(shares[name] for name in FRACTIONS)
    excess_kg = 1000 * math.fsum(shares.values()) - dose_kg
    if abs(excess_kg) <= ROUNDING_KG:
        return 1.0
    if aggregate_kg <= ROUNDING_KG or excess_kg > aggregate_kg + ROUNDING_KG:
        return None
    return max(0.0, 1 - excess_kg / aggregate_kg)


def recipe_kg(inputs: Inputs) -> dict[str, float]:
    """Dry kg dosed per tonne produced. The binder is the new binder alone, without an emulsion's water."""
    return {name: 1000 * share for name, share in shares_of_mix(inputs).items()}


def _is_balanced(inputs: Inputs) -> bool:
    return inputs["materials.balance"] == "aggregate"


def mass_balance(inputs: Inputs) -> Masses:
    shares = shares_of_mix(inputs)
    dose_kg = 1000 * math.fsum(shares.values())
    _refuse_impossible_dose(inputs, shares, dose_kg)
    produced_t = 1 + inputs["laying.loss_pct"] / 100
    stockpiled: tuple[str, ...] = FRACTIONS
    if inputs["assumptions.stockpile_loss_on"] == "aggregate_filler_rap":
        stockpiled += ("filler", "rap")
    materials = {}
    for name, share in shares.items():
        fed = 1000 * share * produced_t
        lost = fed * inputs["materials.stockpile_loss_pct"] / 100 if name in stockpiled else 0.0
        water = fed * (100 / inputs["materials.binder.residual_pct"] - 1) if name == "binder" else 0.0
        materials[name] = Material(inputs[f"materials.{name}.nature"], fed, lost, water)
    return Masses(materials, produced_t, shares["binder"], dose_kg)


def _refuse_impossible_dose(inputs: Inputs, shares: dict[str, float], dose_kg: float) -> None:
    if shares["binder"] < 0:
        text = _(
            "is less than the %(pct)s % that the reclaimed asphalt already brings. "
            "Raise it, or lower materials.rap.share_pct.",
            pct=Figure(inputs["materials.binder.total_pct"] - 100 * shares["binder"], ".4g"),
        )
        raise ScenarioError(Remark("materials.binder.total_pct", text))
    if _is_balanced(inputs) and dose_kg > DEFAULT_DOSE_KG + 2 * ROUNDING_KG:
        text = _(
            "without any aggregate the materials add up to %(kg)s kg per tonne of mix, over the dose of %(dose)s kg. "
            "Lower another share, or take the shares as typed.",
            kg=dose_kg - 1000 * math.fsum(shares[name] for name in FRACTIONS),
            dose=DEFAULT_DOSE_KG,
        )
        raise ScenarioError(Remark(DOSE_KEY, text))
    least_kg = DEFAULT_DOSE_KG - ROUNDING_KG if _is_balanced(inputs) else LEAST_DOSE_KG
    if dose_kg < least_kg - ROUNDING_KG:
        text = _(
            "the materials add up to %(kg)s kg per tonne of mix, under %(least)s kg. Raise the share of an aggregate.",
            kg=Figure(dose_kg, ",.7g"),
            least=least_kg,
        )
        raise ScenarioError(Remark(DOSE_KEY, text))
