"""Which work a build does."""

import pytest

from inventory_assets.pipeline import direct
from tests.projects import build, inventory, put


@pytest.mark.slow
def test_years_that_come_out_the_same_are_not_shared_among_provinces_again(project, monkeypatch):
    done, run_step = {}, direct.run_step

    def noted(step, config, upstream, years, *rest):
        done.setdefault(step.key, []).extend(years if step.yearly else [])
        return run_step(step, config, upstream, years, *rest)

    monkeypatch.setattr(direct, "run_step", noted)
    put(project, "factors/one_year.csv", "source,pollutant,year,value,unit\nroofing,CO,2005,11,g/t\n")
    build(project)
    assert {key: years for key, years in done.items() if key.startswith("provinces/")} == {"provinces/roofing": [2005]}
    assert "is current" in inventory(project, "status").output
