"""The same data has the same content hash under every Python that the package allows."""

import builtins
import sys
from pathlib import Path

import pytest

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import PACKAGE
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.run import run_step
from inventory_assets.storage.parquet import Stored


@pytest.mark.slow
def test_no_step_adds_floats_with_the_built_in_sum(built, monkeypatch):
    """It rounds otherwise from Python 3.12 on. `math.fsum` rounds alike in all."""
    places, plain_sum = set(), sum

    def watched_sum(values, start=0):
        total, caller = plain_sum(values, start), sys._getframe(1)
        if type(total) is float and Path(caller.f_code.co_filename).is_relative_to(PACKAGE):
            places.add(f"{caller.f_code.co_filename}:{caller.f_lineno}")
        return total

    monkeypatch.setattr(builtins, "sum", watched_sum)
    config = load_config(built)
    for step in steps_of(config).values():
        upstream = {key: Stored.load(built, key) for key in step.upstream}
        assert not run_step(step, config, upstream, config.settings.years(), lambda _: None).failure
    assert sorted(places) == []
