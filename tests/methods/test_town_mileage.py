import pytest

from inventory_assets.methods.town_mileage import town_mileage
from inventory_assets.model.configuration.settings import Settings


def test_interurban_traffic_leaves_the_towns_what_the_fit_gives_them(bundled_tables):
    years = town_mileage(bundled_tables, Settings()).set_index("year")
    assert list(years.index) == list(range(2004, 2021))  # No filled mileage is compared.
    assert years.left_to_towns[2019] == pytest.approx(1 - 252_055 / 404_253, abs=1e-5)
    assert years.left_to_towns.loc[2011:2019].between(0.37, 0.39).all()
    assert list(years.of_cars.loc[2011:2019]) == pytest.approx([0.375] * 9, abs=5e-4)
    assert (years.of_all - years.left_to_towns).loc[2011:2019].abs().max() < 0.01
