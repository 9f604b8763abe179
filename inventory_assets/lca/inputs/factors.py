"""A factor, and which one a scenario uses: its supplier's, or else the background's."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from inventory_assets.lca.inputs.flows import INDICATORS, PER_UNITS
from inventory_assets.lca.inputs.supplier import SupplierFigure, in_force
from inventory_assets.model.wording.messages import message as _

# Published climate factors, in kg CO2e per tonne. They test a figure or a ranking, and enter no result.
# Eurobitume's figure of 2012 and its newest, both at second hand.
BINDER_RANGE = (191.0, 530.0)
# ÖKOBAUDAT 2020-II, 'Sand 0/2' and 'Splitt 2/15'.
AGGREGATE_RANGE = (2.85, 14.7)


@dataclass(frozen=True)
class Factor:
    """A row of a background file, or a supplier's figure. Its unit is `unit` per `per`."""

    value: float
    unit: str
    per: str
    proxy: bool
    source: str
    note: str
    file: str = ""
    row: int | None = None
    material: str = ""
    """The one fraction of aggregate that a supplier's figure is for."""

    @property
    def credit(self) -> tuple[str, str]:
        return self.source, self.note

    @property
    def from_supplier(self) -> bool:
        return not self.file

    def size(self, indicator: str) -> float:
        """In the indicator's own unit, per one of the flow's measure."""
        return self.value * INDICATORS[indicator].units[self.unit] / PER_UNITS[self.per][1]

    def equals(self, other: "Factor", indicator: str) -> bool:
        same_measure = PER_UNITS[self.per][0] == PER_UNITS[other.per][0]
        return same_measure and math.isclose(self.size(indicator), other.size(indicator))


Background = Mapping[tuple[str, str], Factor]
"""Factors by flow and indicator."""


class Factors:
    """The background, with one scenario's figures from its suppliers on top."""

    def __init__(self, background: Background, figures: Iterable[SupplierFigure] = ()) -> None:
        self.background, self.figures = background, in_force(figures)
        self._own = {figure.subject: as_factor(figure) for figure in self.figures}

    def of(self, contributor: str, flow: str, indicator: str) -> Factor | None:
        own = self._own and (self._own.get((contributor, flow, indicator)) or self._own.get(("", flow, indicator)))
        return own or self.background.get((flow, indicator))


def as_factor(figure: SupplierFigure) -> Factor:
    note = _("A supplier's figure, typed in the scenario and not checked")
    return Factor(figure.value, figure.unit, figure.per, False, figure.source, note, material=figure.material)
