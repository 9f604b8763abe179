from datetime import datetime
from zoneinfo import ZoneInfo

import dagster as dg
import pytest

from inventory_assets.model.configuration.settings import Settings, load_config
from inventory_assets.orchestration.graph import definitions_for
from inventory_assets.orchestration.keys import range_tags, yearly_partitions
from tests.orchestration.processes import set_hot_mix

MADRID = ZoneInfo("Europe/Madrid")


@pytest.mark.parametrize("year", [2026, 2027, 2028, 2035])
def test_each_january_recalculates_1990_to_two_years_before_in_one_run(built, year):
    definitions = definitions_for(load_config(built))
    schedule = definitions.resolve_schedule_def("yearly_backfill")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 6 15 1 *", "Europe/Madrid")
    tick = datetime(year, 1, 15, 6, tzinfo=MADRID)
    context = dg.build_schedule_context(scheduled_execution_time=tick, repository_def=definitions.get_repository_def())
    (request,) = schedule.evaluate_tick(context).run_requests
    assert request.tags.items() >= range_tags(1990, year - 2).items()
    assert yearly_partitions(Settings()).get_partition_keys(tick) == [str(y) for y in range(1990, year - 1)]


@pytest.mark.parametrize(
    ("moment", "last"),
    [(datetime(2026, 12, 31, 23, 59, tzinfo=MADRID), 2024), (datetime(2027, 1, 1, 0, 1, tzinfo=MADRID), 2025)],
)
def test_a_new_year_appears_at_midnight_in_madrid(moment, last):
    assert (Settings().years(moment)[-1], yearly_partitions(Settings()).get_partition_keys(moment)[-1]) == (
        last,
        str(last),
    )


def test_last_year_sets_the_end():
    assert yearly_partitions(Settings(last_year=2025)).get_last_partition_key() == "2025"


def test_the_sensor_waits_for_files_to_stop_changing_and_fires_once(short):
    sensor = definitions_for(load_config(short)).resolve_sensor_def("rebuild_on_change")
    context = dg.build_sensor_context()

    def fires():
        return isinstance(sensor(context), dg.RunRequest)

    assert [fires(), fires()] == [False, False]
    set_hot_mix(short, 30)
    assert not fires()
    set_hot_mix(short, 31)
    assert [fires(), fires(), fires()] == [False, True, False]
