"""A supplier's own figure: a factor that a scenario or a comparison carries, with its source."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from inventory_assets.lca.inputs.flows import FLOWS, SUBSTANCES, FactorError, check_sign, read_subject, read_unit, spelt
from inventory_assets.lca.inputs.forms.field import Number, nearest, one_line
from inventory_assets.lca.inputs.forms.materials import AGGREGATES, FRACTIONS
from inventory_assets.model.wording.messages import message as _

COLUMNS = ("flow", "material", "indicator", "value", "unit", "source")
_VALUE = Number("value", "", None, limits=(-1e9, 1e9))


@dataclass(frozen=True)
class SupplierFigure:
    flow: str
    material: str
    """The one fraction of aggregate that it is for; empty for every use of the flow."""
    indicator: str
    value: float
    unit: str
    per: str
    source: str
    key: str = field(default="", compare=False)
    """Where it is written, such as `factors.2`."""
    shared: bool = field(default=False, compare=False)
    """It belongs to the product, in every alternative of a comparison."""

    @property
    def subject(self) -> tuple[str, str, str]:
        return self.material, self.flow, self.indicator

    def as_row(self) -> dict[str, Any]:
        row = vars(self) | {"unit": f"{self.unit}/{self.per}"}
        return {column: row[column] for column in COLUMNS if row[column] != ""}


def in_force(figures: Iterable[SupplierFigure]) -> tuple[SupplierFigure, ...]:
    """An alternative's own figure takes the place of the shared one for the same product, fraction and indicator."""
    shared_first = sorted(figures, key=lambda figure: not figure.shared)
    return tuple({figure.subject: figure for figure in shared_first}.values())


def read_figure(row: Mapping[str, Any], key: str, earlier: Iterable[SupplierFigure]) -> SupplierFigure:
    cells = {column: _cell(row, column) for column in (*COLUMNS, *row)}
    flow, indicator = read_subject(cells["flow"], cells["indicator"] or "climate")
    if flow in SUBSTANCES:
        raise FactorError("flow", _("is a characterisation factor"), _("Put it in a file of factors."))
    material = spelt(cells["material"])
    if material and (flow not in AGGREGATES or material not in FRACTIONS):
        fix = nearest(material, FRACTIONS) if flow in AGGREGATES else _("Leave it out.")
        raise FactorError("material", _("is not a fraction of %(flow)s", flow=FLOWS[flow].label), fix)
    if cells["value"] is None:
        raise FactorError("value", _("is empty"), _("Enter the supplier's figure, or remove it."))
    indicator, unit, per = read_unit(cells["unit"], flow, indicator)
    check_sign(cells["value"], indicator)
    if not cells["source"]:
        raise FactorError("source", _("is empty"), _("Name the declaration or document that gives the figure."))
    if any(other.subject == (material, flow, indicator) for other in earlier):
        raise FactorError(
            "indicator",
            _("is given twice for %(flow)s", flow=FLOWS[flow].label),
            _("Keep one, or say that the suppliers differ."),
        )
    return SupplierFigure(flow, material, indicator, cells["value"], unit, per, cells["source"], key)


def _cell(row: Mapping[str, Any], column: str) -> Any:
    if column not in COLUMNS:
        raise FactorError(column, _("is not a known key. %(fix)s", fix=nearest(str(column), COLUMNS)), "")
    try:
        return _VALUE.parse(row.get(column)) if column == "value" else one_line(row.get(column, ""))
    except ValueError as error:
        raise FactorError(column, error.args[0], "") from None
