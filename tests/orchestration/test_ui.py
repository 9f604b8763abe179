"""The real webserver and daemon, started by `inventory ui`."""

import re
import socket
import time
from contextlib import contextmanager

import dagster as dg
import pytest

from inventory_assets.orchestration.keys import range_tags
from tests.browser import chromium
from tests.orchestration.processes import history, hot_mix_everywhere, set_hot_mix, start, wait_until
from tests.projects import copy_project, inventory, national

pytestmark = pytest.mark.slow


@contextmanager
def ui(project, log):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with log.open("w") as output, start(project, "inventory", "ui", "--port", port, stdout=output) as process:
        try:
            wait_until(lambda: "http://127.0.0.1" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield port
        finally:
            process.terminate()
    assert not re.search("Warning|DEBUG|Traceback", log.read_text())
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", port)) != 0


@pytest.fixture(scope="module")
def served(_short, tmp_path_factory):
    """A project whose daemon was not running on the last 15 January, and whose hot mix has changed."""
    folder = tmp_path_factory.mktemp("ui")
    project = copy_project(_short, folder / "año con espacios")
    with ui(project, folder / "first.log"), history(project) as instance:
        (state,) = wait_until(instance.all_instigator_state)
    a_year_ago = time.time() - 365.2 * 86_400
    with history(project) as instance:
        dates = state.instigator_data._replace(start_timestamp=a_year_ago, last_iteration_timestamp=None)
        instance.update_instigator_state(state.with_data(dates))
    set_hot_mix(project, 31)
    with ui(project, folder / "second.log") as port:
        yield project, port


def finished_run(project, tags):
    with history(project) as instance:
        run, *_ = wait_until(
            lambda: [run for run in instance.get_runs(dg.RunsFilter(tags=tags)) if run.is_finished], pause=1
        )
    assert run.is_success
    return run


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
        finished_run(project, range_tags(1991, 1993))

        page.goto(f"http://127.0.0.1:{port}/assets/emissions/asphalt_plants?view=partitions&partition=1992")
        shown = page.get_by_role("row").filter(has_text="asphalt_plants NOx (t)").inner_text().split()[-1]
    assert float(shown) == pytest.approx(30 * 35.6)
    assert float(shown) == pytest.approx(national(project, "asphalt_plants", "NOx", 1992)["emission_t"])
