"""What Dagster does not promise. If one of these fails under a new version, `internals.py` needs mending."""

import time

import dagster as dg
import pytest

from inventory_assets.orchestration import internals
from inventory_assets.orchestration.home import dagster_home, instance_at
from inventory_assets.orchestration.launcher import WITHIN_TAG, Launcher


@dg.job
def nothing():
    pass


@pytest.fixture
def instance(unbuilt):
    with instance_at(dagster_home(unbuilt)) as found:
        yield found


def started(instance, **tags):
    return instance.create_run_for_job(nothing, status=dg.DagsterRunStatus.STARTED, tags=tags)


def test_a_runs_event_database_is_made_where_it_is_looked_for(instance, unbuilt):
    home, run_id = dagster_home(unbuilt), "0d8f2f4e-6a57-4b53-9d0c-0a4d1c1f7e11"
    assert [path.stem for path in internals.event_databases(home, run_id)] == ["index"]
    internals.create_event_database(instance, run_id)
    assert [path.stem for path in internals.event_databases(home, run_id)] == ["index", run_id]


def test_a_run_can_be_marked_as_failed(instance):
    internals.mark_as_failed(instance, run := started(instance), "Why")
    assert instance.get_run_by_id(run.run_id).is_failure


def test_the_launcher_knows_its_instance_and_marks_the_runs_within_a_run_as_cancelling(instance):
    assert (type(instance.run_launcher), internals.instance_of(instance.run_launcher)) == (Launcher, instance)
    outer, other = started(instance), started(instance)
    inner = started(instance, **{WITHIN_TAG: outer.run_id})
    instance.run_launcher.terminate(outer.run_id)
    assert [instance.get_run_by_id(run.run_id).status.value for run in (inner, other)] == ["CANCELING", "STARTED"]


def test_the_latest_evaluation_and_materialization_come_with_their_times(instance):
    asset, before = dg.AssetKey("table"), time.time()
    key = dg.AssetCheckKey(asset, "check")
    assert (internals.latest_evaluations(instance, [key]), internals.latest_materializations(instance, [asset])) == (
        {},
        {},
    )
    instance.report_runless_asset_event(dg.AssetMaterialization(asset))
    for passed in (True, False):
        instance.report_runless_asset_event(dg.AssetCheckEvaluation(asset, "check", passed))
    when, evaluation = internals.latest_evaluations(instance, [key])[key]
    assert before < internals.latest_materializations(instance, [asset])[asset] < when
    assert not evaluation.passed


def test_a_check_that_a_run_has_only_planned_has_no_evaluation(instance):
    @dg.asset
    def table():
        pass

    @dg.asset_check(asset=table)
    def check():
        raise ValueError("It ends without a verdict")

    assert not dg.materialize([table, check], instance=instance, raise_on_error=False).success
    assert internals.latest_evaluations(instance, [check.check_key]) == {}
