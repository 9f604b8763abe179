"""The jobs of the yearly routine, and what the checks show between them."""

import io
import socket
import sys
import zipfile
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import dagster as dg
import pytest

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.language import ENGLISH
from inventory_assets.model.wording.outline import Section
from inventory_assets.orchestration.downloads import ADDRESS_VARIABLE, serving
from inventory_assets.orchestration.graph import definitions_for
from inventory_assets.orchestration.instance import open_instance
from inventory_assets.orchestration.internals import latest_evaluations
from inventory_assets.orchestration.keys import range_tags
from inventory_assets.orchestration.pages import as_markdown
from tests.orchestration.processes import run_job, set_hot_mix
from tests.projects import copy_project, findings, inventory, put


@pytest.fixture
def quiet(once, _short, tmp_path):
    """Five years, with nothing open."""

    def accept_all(folder):
        project = copy_project(_short, folder)
        assert (
            inventory(project, "accept", *(one["id"] for one in findings(project)), "--reason", "Known").exit_code == 0
        )

    return copy_project(once("short, accepted", accept_all), tmp_path / "quiet")


def failing(project, instance):
    keys = [
        key for one in definitions_for(load_config(project)).resolve_asset_graph().assets_defs for key in one.check_keys
    ]
    shown = latest_evaluations(instance, keys)
    return {key.to_user_string(): one.description for key, (_, one) in shown.items() if not one.passed}


def run(project, instance, job, op=None, **options):
    return run_job(project, job, op and {"ops": {op: {"config": options}}}, instance=instance, raise_on_error=False)


def output(result):
    (event,) = (one for one in result.all_events if one.is_successful_output)
    return {name: one.value for name, one in event.step_output_data.metadata.items()}


def warnings(instance, result):
    entries = (record.event_log_entry for record in instance.get_records_for_run(result.run_id).records)
    return [entry.user_message for entry in entries if entry.level == 30]


@pytest.mark.slow
def test_a_check_fails_on_its_own_asset_and_only_while_its_finding_is_open(quiet):
    jumps = {f"emissions/{name}:no_year_on_year_jump" for name in ("paving", "asphalt_plants")}
    with open_instance(quiet) as instance:
        assert failing(quiet, instance) == {}
        set_hot_mix(quiet, 99)
        result = run_job(quiet, "build_inventory", instance=instance, tags=range_tags(1990, 1994))
        (jump,) = findings(quiet)
        assert set(failing(quiet, instance)) == jumps
        assert [jump["id"] in line for line in warnings(instance, result)] == [True]
        published = instance.get_latest_materialization_event(dg.AssetKey(["warehouse", "inventory"]))
        summary = published.asset_materialization.metadata["summary"].value
        assert summary.startswith(f"### New findings\n\n- **{jump['id']}**")
        assert (
            result.get_asset_observation_events()[-1].asset_observation_data.asset_observation.metadata["summary"].value
            == summary
        )

        assert output(run(quiet, instance, "review_findings"))["open findings"] == 1
        assert not run(quiet, instance, "freeze_edition", "freeze_warehouse", name="e1", strict=True).success
        assert (
            output(run(quiet, instance, "accept_finding", "accept", id=jump["id"], reason="Why"))["open findings"] == 0
        )
        assert failing(quiet, instance) == {}


@pytest.mark.slow
def test_the_sensor_marks_only_the_stale_assets_and_years_and_takes_the_mark_away(quiet):
    sensor = definitions_for(load_config(quiet)).resolve_sensor_def("mark_stale_assets")
    with open_instance(quiet) as instance:
        context = dg.build_sensor_context(instance)
        set_hot_mix(quiet, 30)
        sensor(context)
        stale = failing(quiet, instance)
        assert stale["emissions/paving:every_year_is_current"].startswith(
            "Stale. Run the job `build_everything`.\n1992:"
        )
        assert "emissions/roofing:every_year_is_current" not in stale
        assert sensor(context).skip_message == "Nothing has changed."
        (quiet.data_raw / "asphalt_production" / "new.csv").unlink()
        sensor(context)
        assert failing(quiet, instance) == {}


@pytest.mark.parametrize(
    ("job", "words"),
    [("export_nfr", "Run the job `build_everything` first"), ("build_everything", "launch the job `build_everything`")],
)
def test_an_error_names_a_job_and_has_no_stack_trace(short, job, words):
    put(short, "asphalt_production/new.csv", "year,hot_mix_mt\n1992,-3\n")
    with open_instance(short) as instance:
        (event,) = run(short, instance, job).get_step_failure_events()
    error = event.step_failure_data.error
    assert (words in error.message, error.stack, error.cause, error.context) == (True, [], None, None)
    assert not hasattr(sys, "tracebacklimit")
    assert "the job" not in inventory(short, "build").output


def test_every_launchpad_shows_its_options(built):
    definitions = definitions_for(load_config(built))
    for job in (definitions.resolve_job_def(one.name) for one in definitions.jobs if one.name != "build_inventory"):
        options = {op.name: set(getattr(op.config_schema.config_type, "fields", ())) for op in job.graph.node_defs}
        shown = {
            name: set(one["config"]) for name, one in (job.run_config or {}).get("ops", {}).items() if one["config"]
        }
        assert shown == {name: found for name, found in options.items() if found}, job.name


def test_a_users_text_stays_text_in_markdown():
    text = as_markdown([Section("A", items=["![x](y) <b> a_b_ | `[gaps]`"])], ENGLISH).value
    assert text == "### A\n\n- \\!\\[x\\](y) \\<b\\> a\\_b\\_ \\| `[gaps]`"


def test_each_link_leads_to_its_export_and_nothing_else_is_served(short, monkeypatch):
    def get(address, **headers):
        try:
            with build_opener(ProxyHandler({})).open(Request(address, headers=headers)) as answer:
                return answer.read()
        except HTTPError as error:
            with error:
                return error.code

    with socket.create_server(("127.0.0.1", 0)) as listener, serving(short.exports, listener):
        monkeypatch.setenv(ADDRESS_VARIABLE, address := f"http://127.0.0.1:{listener.getsockname()[1]}")
        shown = output(run(short, None, "export_csv", "exports__csv", out="año #1"))
        link = shown["download emissions_national.csv"]
        assert get(link) == (short.exports / "año #1" / "emissions_national.csv").read_bytes()
        assert zipfile.ZipFile(io.BytesIO(get(shown["download"]))).read("año #1/emissions_national.csv") == get(link)
        assert get(link, Host="elsewhere.example.org") == 400
        assert [get(f"{address}/{name}") for name in ("", "..%2Finventory.duckdb", "annex1.xlsx")] == [404] * 3
