"""The real webserver and daemon, started by `inventory ui`."""

import re
import signal
import time

import dagster as dg
import pytest

from inventory_assets.orchestration.keys import range_tags
from inventory_assets.orchestration.launcher import WITHIN_TAG
from inventory_assets.storage.disk import exclusive
from tests.browser import chromium
from tests.orchestration.processes import (
    WHOLE_JOB,
    finish,
    finished_run,
    graphql,
    history,
    hot_mix_everywhere,
    read_until,
    runs,
    set_hot_mix,
    start,
    ui,
    wait_until,
)
from tests.programs import needs_posix
from tests.projects import copy_project, inventory, national

pytestmark = [pytest.mark.slow, needs_posix]


@pytest.fixture(scope="module")
def served(_short, tmp_path_factory):
    """A project whose daemon was not running on the last 15 January, and whose hot mix has changed."""
    folder = tmp_path_factory.mktemp("ui")
    project = copy_project(_short, folder / "año con espacios")
    with ui(project, folder / "first.log", stop=signal.SIGHUP), history(project) as instance:
        (state,) = wait_until(lambda: [one for one in instance.all_instigator_state() if one.name == "yearly_backfill"])
    a_year_ago = time.time() - 365.2 * 86_400
    with history(project) as instance:
        dates = state.instigator_data._replace(start_timestamp=a_year_ago, last_iteration_timestamp=None)
        instance.update_instigator_state(state.with_data(dates))
    set_hot_mix(project, 31)
    with ui(project, folder / "second.log") as port:
        yield project, port


def test_the_daemon_launches_januarys_run_and_it_completes(served):
    project, _ = served
    run = finished_run(project, {"dagster/schedule_name": "yearly_backfill"})
    assert run.tags.items() >= range_tags(1990, 1994).items()
    assert hot_mix_everywhere(project) == {31}
    assert "is current" in inventory(project, "status").output


def test_a_port_in_use_is_refused(served):
    project, port = served
    result = inventory(project, "ui", "--port", port)
    assert (result.exit_code, "is in use" in result.output) == (1, True)


def test_a_backfill_launched_in_the_browser(served):
    project, port = served
    set_hot_mix(project, 30)
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1600, "height": 1000})
        page.set_default_timeout(90_000)
        page.goto(f"http://127.0.0.1:{port}/asset-groups")
        for group in ("inputs", "emissions", "provinces", "warehouse", "exports"):
            page.get_by_text(group, exact=True).first.wait_for()
        page.goto(f"http://127.0.0.1:{port}/locations/inventory/jobs/build_inventory")
        page.get_by_role("button", name="Materialize all").click()
        years = page.get_by_placeholder(re.compile("^ex: "))
        years.fill("[1991...1993]")
        years.press("Enter")
        page.get_by_role("button", name=re.compile("^Launch")).click()
        years.wait_for(state="hidden")
        page.goto("about:blank")  # The job's page keeps the webserver busier than the run.
        finished_run(project, range_tags(1991, 1993))

        page.goto(f"http://127.0.0.1:{port}/assets/emissions/asphalt_plants?view=partitions&partition=1992")
        shown = page.get_by_role("row").filter(has_text="asphalt_plants NOx (t)").inner_text().split()[-1]
    assert float(shown) == pytest.approx(30 * 35.6)
    assert float(shown) == pytest.approx(national(project, "asphalt_plants", "NOx", 1992)["emission_t"])


def test_the_page_that_a_newcomer_is_sent_to_builds_with_one_click(served):
    project, _ = served
    (address,) = re.findall(r"press Launch Run:\s+(\S+)", (project.root.parent / "second.log").read_text())
    set_hot_mix(project, 32)
    with chromium() as browser:
        page = browser.new_page()
        page.goto(address)
        page.get_by_role("button", name="Launch Run").click(timeout=90_000)
        page.wait_for_url("**/runs/*", timeout=90_000)
    finished_run(project, job_name="build_everything")
    assert hot_mix_everywhere(project) == {32}
    assert "is current" in inventory(project, "status").output


def test_the_reports_asset_leads_to_the_report(served):
    project, port = served
    assert (
        inventory(project, "export", "report", "--allow-stale", "--out", project.exports / "report.html").exit_code == 0
    )
    with chromium() as browser:
        page = browser.new_page()
        page.goto(f"http://127.0.0.1:{port}/assets/exports/report")
        address = page.get_by_role("link", name="Open report.html").first.get_attribute("href", timeout=90_000)
        page.goto(f"{address}#figure/roofing/TSP/1990")
        assert "Asphalt roofing" in page.wait_for_selector("dialog[open]").inner_text()
        assert page.goto(address.replace("report.html", "annex1.xlsx")).status == 404


def test_terminate_stops_a_run_of_the_command_line(served):
    project, port = served
    before = project.database.read_bytes()
    build = start(project, "inventory", "build", "--force")
    read_until(build, "clean/")
    run_id = runs(project)[0].run_id
    answer = graphql(port, f'mutation {{ terminateRun(runId: "{run_id}") {{ __typename }} }}')
    assert answer == {"terminateRun": {"__typename": "TerminateRunSuccess"}}
    assert finish(build, status=1).splitlines()[-1] == "It was interrupted."
    assert (runs(project)[0].status, project.database.read_bytes() == before) == (dg.DagsterRunStatus.CANCELED, True)


def test_terminating_build_everything_cancels_its_inner_run_too(served):
    project, port = served
    selector = '{repositoryLocationName: "inventory", repositoryName: "__repository__", jobName: "build_everything"}'
    config = "{ops: {build_what_is_stale: {config: {force: true}}}}"
    launch = f"launchRun(executionParams: {{selector: {selector}, runConfigData: {config}}})"
    outer = graphql(port, f"mutation {{ {launch} {{ ... on LaunchRunSuccess {{ run {{ id }} }} }} }}")["launchRun"][
        "run"
    ]["id"]

    def both():
        return [run.status.value for run in runs(project) if outer in (run.run_id, run.tags.get(WITHIN_TAG))]

    wait_until(lambda: both() == ["STARTED"] * 2)
    graphql(port, f'mutation {{ terminateRun(runId: "{outer}") {{ __typename }} }}')
    wait_until(lambda: not {"STARTED", "CANCELING"} & set(both()), pause=1)
    assert both() == ["CANCELED"] * 2


def test_a_run_whose_process_is_killed_is_marked_as_failed_and_a_waiting_one_is_not(served):
    project, _ = served
    with exclusive(project, print), start(project, *WHOLE_JOB) as process:
        read_until(process, "Another build is using this project")
        time.sleep(1.5)
        status = runs(project)[0].status
        process.kill()
    assert status == dg.DagsterRunStatus.STARTED
    wait_until(lambda: runs(project)[0].is_failure, seconds=30, pause=1)
