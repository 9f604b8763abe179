"""The trend of one pollutant as a picture: a bar for each year, stacked by source or by category."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#777777")
"""Okabe and Ito's, as in the report."""
_STYLE = {"text.parse_math": False, "font.size": 8, "hatch.linewidth": 0.8}


@dataclass(frozen=True)
class Layer:
    name: str
    tonnes: dict[int, float]
    unobserved: set[int]


def stacked_bars(
    years: range, layers: Sequence[Layer], axis: str, hatched: str, number: Callable[[float], str]
) -> bytes:
    """A PNG. A year without a total has no bar."""
    with rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure((6.7, 2.9), dpi=200, layout="constrained")
        axes, below, keys = figure.subplots(), dict.fromkeys(years, 0.0), []
        for layer, colour in zip(layers, cycle(_COLOURS), strict=False):
            for year, tonnes in layer.tonnes.items():
                hatch = "/////" if year in layer.unobserved else None
                axes.bar(year, tonnes, 0.85, below[year], facecolor=colour, edgecolor="white", linewidth=0, hatch=hatch)
                below[year] += tonnes
            keys.append(Patch(facecolor=colour, label=layer.name))
        if any(layer.unobserved for layer in layers):
            keys.append(Patch(facecolor="#777777", edgecolor="white", hatch="/////", label=hatched))
        axes.set(xlim=(years[0] - 0.7, years[-1] + 0.7), ylabel=axis, axisbelow=True)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _at: number(value)))
        axes.grid(axis="y", color="#e3e7ea")
        axes.spines[["top", "right"]].set_visible(False)
        figure.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 4), frameon=False)
        figure.savefig(png := io.BytesIO(), format="png", metadata={"Software": None})
    return png.getvalue()
