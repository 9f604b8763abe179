"""Put the report together: text, tables, the map, the figures and the charting library, in one file."""

import base64
import gzip
import json
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from inventory_assets.model.charts import plotly_script
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.pollutants import POLLUTANTS
from inventory_assets.model.provinces import provinces
from inventory_assets.model.quality import MEANINGS
from inventory_assets.reporting.boundaries import load_boundaries
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.report import completeness, wording
from inventory_assets.reporting.report.evidence import evidence, other_factors
from inventory_assets.reporting.report.headline import ENOUGH_COVERED, Uncertainties, headlines
from inventory_assets.reporting.report.map_shapes import map_shapes
from inventory_assets.reporting.report.page_data import page_data
from inventory_assets.reporting.report.recalculations import Comparison
from inventory_assets.storage.results import Results

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = ("common.js", "charts.js", "trends.js", "map.js", "wear.js", "start.js")


def report_html(results: Results, comparison: Comparison | None) -> str:
    emissions = Emissions(results.database)
    if not emissions.pollutants:
        raise InventoryError("The warehouse holds no emissions. Run `inventory build`.")
    uncertainties, boundaries = Uncertainties(emissions), load_boundaries(results.data_raw)
    environment = Environment(
        loader=FileSystemLoader(_PAGE), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        amount=wording.amount,
        signed=wording.signed,
        words=wording.words,
        in_report_order=wording.in_report_order,
        source_name=lambda source: emissions.sources.get(source, {"name": source})["name"],
    )
    data = json.dumps(page_data(emissions, uncertainties), allow_nan=False, separators=(",", ":"))
    return environment.get_template("report.html").render(
        results=results,
        info=results.database.info,
        years=emissions.years,
        sources=emissions.sources,
        pollutant_names=wording.POLLUTANT_NAMES,
        meanings=MEANINGS,
        headlines=headlines(emissions, uncertainties),
        enough_covered=ENOUGH_COVERED,
        gaps=completeness.gaps(emissions),
        standings=completeness.STANDINGS,
        completeness={source: completeness.lines(emissions, source) for source in emissions.sources},
        no_method={pollutant: emissions.not_estimating(pollutant) for pollutant in POLLUTANTS},
        other_factors=other_factors(results.database),
        **evidence(results.database),
        comparison=comparison,
        boundaries=boundaries,
        shapes=map_shapes(boundaries.outlines),
        provinces=provinces(),
        style=(_PAGE / "report.css").read_text(encoding="utf-8"),
        script="\n".join((_PAGE / name).read_text(encoding="utf-8") for name in _SCRIPTS),
        data=_packed(data.encode()),
        plotly=_packed(plotly_script().read_bytes()),
    )


def _packed(content: bytes) -> str:
    """Base64 also keeps whatever a user's text holds from closing its <script>."""
    return base64.b64encode(gzip.compress(content, compresslevel=6, mtime=0)).decode()
