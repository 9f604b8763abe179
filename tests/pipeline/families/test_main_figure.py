from inventory_assets.model.configuration.settings import load_config
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.run import run_step
from inventory_assets.storage.parquet import Stored
from tests.projects import inventory


def shown(project, key, years):
    config = load_config(project)
    step = steps_of(config)[key]
    upstream = {asset: Stored.load(project, asset) for asset in step.upstream}
    return step.shown(run_step(step, config, upstream, years, lambda _: None).work)


def test_an_emission_asset_shows_the_tree_that_explain_prints(built):
    by_year = shown(built, "emissions/roofing", [2016, 2017])
    assert by_year[2016]["latest main figure"] == by_year[2017]["latest main figure"]
    title, *tree = by_year[2017]["latest main figure"].split("```")[1].splitlines()[1:]
    assert title == "Asphalt roofing, TSP, 2017: 240.63 t"  # 150,394 t at 1,600 g/t.
    assert len(tree) > 3
    assert "\n".join(tree) in inventory(built, "explain", "roofing", "TSP", 2017).output
