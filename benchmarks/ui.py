"""Times in the real UI, from the request that its button sends until the work is done. No browser is open."""

import json
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from inventory_assets.model.project import Project
from inventory_assets.orchestration.job_names import BUILD_EVERYTHING

Ask = Callable[..., Any]

_SETTLING_SECONDS = 15
"""As a person takes to open the page, while the daemon starts."""
_LONGEST_SECONDS = 900


@contextmanager
def _served(project: Project, environment: dict[str, str]) -> Iterator[Ask]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]

    def ask(query: str, **variables: Any) -> Any:
        body = json.dumps({"query": query, "variables": variables}).encode()
        request = Request(f"http://127.0.0.1:{port}/graphql", body, {"Content-Type": "application/json"})
        with build_opener(ProxyHandler({})).open(request) as answer:
            return json.load(answer)["data"]["it"]

    command = [sys.executable, "-m", "inventory_assets", "ui", "--port", str(port)]
    with subprocess.Popen(command, cwd=project.root, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            next(line for line in process.stdout or () if "http://" in line)
            time.sleep(_SETTLING_SECONDS)
            yield ask
        finally:
            process.terminate()


def _seconds_until_done(start: float, status: Callable[[], str]) -> float:
    while not (now := status()).endswith("SUCCESS"):
        if "FAIL" in now or time.perf_counter() - start > _LONGEST_SECONDS:
            raise RuntimeError(f"It ended as {now}.")
        time.sleep(0.5)
    return time.perf_counter() - start


def one_click(project: Project, environment: dict[str, str]) -> float:
    selector = {"repositoryLocationName": "inventory", "repositoryName": "__repository__", "jobName": BUILD_EVERYTHING}
    launch = """mutation($p: ExecutionParams!) {
        it: launchRun(executionParams: $p) { ... on LaunchRunSuccess { run { id } } }
    }"""
    status = "query($id: ID!) { it: runOrError(runId: $id) { ... on Run { status } } }"
    with _served(project, environment) as ask:
        start = time.perf_counter()
        run = ask(launch, p={"selector": selector})["run"]["id"]
        return _seconds_until_done(start, lambda: ask(status, id=run)["status"])


def materialize_all(project: Project, environment: dict[str, str]) -> float:
    """Until its last run ends. The daemon calls the backfill complete a tick later."""
    launch = "mutation($p: LaunchBackfillParams!) { it: launchPartitionBackfill(backfillParams: $p) { __typename } }"
    runs = "{ it: runsOrError { ... on Runs { results { status assetSelection { path } } } } }"

    def status() -> str:
        found = ask(runs)["results"]
        unfinished = [run["status"] for run in found if run["status"] != "SUCCESS"]
        is_all_asked = sum(len(run["assetSelection"] or ()) for run in found) >= len(keys)
        return " ".join(unfinished) or ("SUCCESS" if is_all_asked else "WAITING")

    with _served(project, environment) as ask:
        nodes = ask("{ it: assetNodes { assetKey { path } isMaterializable } }")
        keys = [node["assetKey"] for node in nodes if node["isMaterializable"]]
        start = time.perf_counter()
        answer = ask(launch, p={"assetSelection": keys, "allPartitions": True})
        if answer["__typename"] != "LaunchBackfillSuccess":
            raise RuntimeError(f"The backfill was refused: {answer}")
        return _seconds_until_done(start, status)
