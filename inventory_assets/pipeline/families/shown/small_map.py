"""The map that a provinces asset shows in the UI.

`small_map.png` gives each province a colour of its own in its palette, so a map is that file with another palette.
"""

import base64
import zlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.wording.text import figure
from inventory_assets.pipeline.steps import Markdown

TEMPLATE = Path(__file__).with_name("small_map.png")
SHADES = ("fdd9a0", "fdae61", "f0752f", "c8401a", "86190f")
NOTHING = "9aa0a6"


def small_maps(provincial: pd.DataFrame, years: Sequence[int]) -> dict[int, Markdown]:
    """Each year's largest figure. The UI shows the year recorded last, so one without figures repeats the latest."""
    totals = provincial.groupby(["year", "source", "pollutant"]).emission_t.sum(min_count=1).dropna()
    if totals.empty:
        return {}
    largest = totals.groupby("year").idxmax().tolist()
    rows = provincial[provincial.set_index(totals.index.names).index.isin(largest)]
    maps = {year: _map(one) for year, one in rows.groupby("year")}
    return {year: maps.get(year, maps[max(maps)]) for year in years}


def _map(rows: pd.DataFrame) -> Markdown:
    """`rows` are one figure's, in the provinces' order. Each shade holds about a fifth of the provinces."""
    density = rows.emission_t.to_numpy() / [province.area_km2 / 1000 for province in provinces().values()]
    limits = np.quantile(density[density > 0], np.arange(1, len(SHADES)) / len(SHADES)) if density.any() else []
    colours = [SHADES[np.searchsorted(limits, value)] if value else NOTHING for value in density]
    image = base64.b64encode(with_palette(_template(), ["ffffff", *colours, *SHADES])).decode()
    first = rows.iloc[0]
    title = f"{first.pollutant} of `{first.source}` in {first.year}"
    legend = f" Darker above {'; '.join(figure(limit, 2) for limit in limits)}." if len(limits) else ""
    grey = "" if density.all() else " Grey has nothing."
    how = "from activity by province" if first.proxy == "activity" else f"shared by the proxy `{first.proxy}`"
    return Markdown(
        f"![Map of the provinces](data:image/png;base64,{image})\n\n"
        f"{title}, {how}, in t per 1,000 km².{legend}{grey} Outlines: IGN, CC BY 4.0."
    )


def with_palette(png: bytes, colours: Sequence[str]) -> bytes:
    start = png.index(b"PLTE") - 4
    end = start + int.from_bytes(png[start : start + 4]) + 12
    return png[:start] + chunk(b"PLTE", bytes.fromhex("".join(colours))) + png[end:]


def chunk(kind: bytes, content: bytes) -> bytes:
    return len(content).to_bytes(4) + kind + content + zlib.crc32(kind + content).to_bytes(4)


@cache
def _template() -> bytes:
    return TEMPLATE.read_bytes()
