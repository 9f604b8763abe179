"""The charting library of the report and of the calculator's page."""

from importlib.metadata import distribution
from pathlib import Path


def plotly_script() -> Path:
    """Found without importing plotly, which takes longer than making a page."""
    return Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
