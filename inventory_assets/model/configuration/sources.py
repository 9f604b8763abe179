"""`sources.toml`: the registry of emission sources."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field, model_validator

from inventory_assets.model.configuration.toml_file import Strict

Proxy = Literal["population", "state_roads", "all_roads", "roads_and_population", "fleet", "traffic"]


class Source(Strict):
    name: str
    """The name that reports show."""
    nfr: str
    """Its category of NFR 2019-1."""
    snap: str
    """Its SNAP code."""
    proxy: Proxy
    """What shares it among provinces. `fleet` and `traffic` serve road wear only."""
    method: Literal["activity_times_factor", "tyre_wear", "brake_wear", "road_abrasion"] = "activity_times_factor"
    """How it is calculated."""
    activity: dict[str, str] = Field(default_factory=dict)
    """Each category of the source, with the series that is its activity: one of yours, `hot_mix_t`, `cutback_t`,
    `roofing_t`, `population` or `mileage`."""
    sector: str | None = None
    """Sources of one sector share their assets and their method sheet. By default each source is its own."""
    description: str = ""
    """What the UI and the report say about it."""
    reference: str = ""
    """Where its method is published."""
    tier: int | None = Field(default=None, ge=1, le=3)
    """The guidebook's tier. A key category on Tier 1 raises a finding."""
    crf: str = ""
    """Its CRF code."""
    omitted: str = ""
    """What its method leaves out."""
    part_of_nfr: bool = False
    """With `true`, sources outside this inventory share its NFR category."""
    other_pollutants: Literal["NA", "NE", "NO", "IE"] | None = None
    """The notation key of every pollutant that has neither a factor nor a key of its own under `factors/`."""

    @property
    def is_road_wear(self) -> bool:
        return self.method != "activity_times_factor"

    @property
    def series(self) -> list[str]:
        return ["mileage"] if self.is_road_wear else list(dict.fromkeys(self.activity.values()))

    @model_validator(mode="after")
    def _activity_goes_with_its_method(self) -> "Source":
        if self.is_road_wear == bool(self.activity):
            raise ValueError('give `activity = { CATEGORY = "SERIES" }`, except for road wear, which uses mileage')
        return self


def is_shared_by_fleet(sources: Mapping[str, Source]) -> bool:
    return all(source.proxy == "fleet" for source in sources.values())
