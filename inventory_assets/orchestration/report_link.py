"""Let the UI link to the report. A browser follows no link from a web page to a file, so that one file is served."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from inventory_assets.reporting.options import EXPORTS

REPORT_FILE = EXPORTS["report"].file_name
LINK_VARIABLE = "INVENTORY_REPORT_LINK"


def report_link() -> str | None:
    """Only under `inventory ui`."""
    return os.environ.get(LINK_VARIABLE)


@contextmanager
def serving_report(exports: Path, host: str) -> Iterator[str]:
    """Yields its address, on a port that is free."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if (self.headers["Host"], self.path) != (authority, f"/{REPORT_FILE}"):
                return self.send_error(HTTPStatus.NOT_FOUND)
            try:
                page = (exports / REPORT_FILE).read_bytes()
            except OSError:
                return self.send_error(HTTPStatus.NOT_FOUND, "There is no report yet. Materialize exports/report")
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(page)
            return None

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer((host, 0), Handler) as server:
        authority = f"{host}:{server.server_port}"
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://{authority}/{REPORT_FILE}"
        finally:
            server.shutdown()
