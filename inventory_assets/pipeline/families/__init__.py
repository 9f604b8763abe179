"""The families of assets. To add one, write its module and list it here, after those that it reads."""

from inventory_assets.model.configuration.settings import Config
from inventory_assets.pipeline.families.clean import Clean
from inventory_assets.pipeline.families.emissions import Emissions
from inventory_assets.pipeline.families.gaps import Gaps
from inventory_assets.pipeline.families.grid import Grid, Patterns
from inventory_assets.pipeline.families.key_categories import KeyCategories
from inventory_assets.pipeline.families.provinces import Provinces
from inventory_assets.pipeline.families.published_comparison import PublishedComparison
from inventory_assets.pipeline.families.reported_comparison import ReportedComparison
from inventory_assets.pipeline.families.scenarios import Scenarios
from inventory_assets.pipeline.families.uncertainty import Uncertainty
from inventory_assets.pipeline.families.warehouse import Warehouse
from inventory_assets.pipeline.steps import Step

FAMILIES: tuple[type[Step], ...] = (
    Clean,
    Emissions,
    Provinces,
    Patterns,
    Grid,
    Gaps,
    Uncertainty,
    PublishedComparison,
    ReportedComparison,
    KeyCategories,
    Scenarios,
    Warehouse,
)


def steps_of(config: Config) -> dict[str, Step]:
    """Every step, each after those it needs."""
    steps: list[Step] = []
    for family in FAMILIES:
        steps += family.family(config, tuple(steps))
    return {step.key: step for step in steps}
