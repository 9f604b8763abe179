"""Links to `warehouse/exports/`. Dagster's webserver takes no routes of ours, so a second port serves that folder."""

import io
import os
import socket
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Thread
from typing import Any
from urllib.parse import quote

import dagster as dg
import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from inventory_assets.ingest.files import list_files
from inventory_assets.model.project import Project

ADDRESS_VARIABLE = "INVENTORY_DOWNLOADS"
"""Set by `inventory ui`, for the processes that it starts."""
PORTS_ABOVE_THE_UI = 100


def address_of(name: str) -> str | None:
    address = os.environ.get(ADDRESS_VARIABLE)
    return f"{address}/{quote(name)}" if address else None


def links_to(project: Project, out: Path) -> dict[str, Any]:
    """What the UI shows of a file that a job wrote, or of a folder of them, which also comes whole as a zip."""
    shown: dict[str, Any] = {}
    for path in (out, *list_files(out)):
        if address := address_of(path.resolve().relative_to(project.exports.resolve()).as_posix()):
            shown["download" if path == out else f"download {path.name}"] = dg.MetadataValue.url(address)
    return shown | {"path": str(out)}


@contextmanager
def serving(exports: Path, listener: socket.socket) -> Iterator[None]:
    server = uvicorn.Server(uvicorn.Config(_application(exports), log_config=None, lifespan="off", ws="none"))
    thread = Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        yield
    finally:
        server.should_exit = server.force_exit = True
        thread.join(5)


def _zipped(files: dict[str, Path]) -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, path in files.items():
            archive.write(path, name)
    return content.getvalue()


def _application(exports: Path) -> Any:
    def send(request: Request) -> Response:
        """Only what a listing of the folder shows, so no name leads out of it."""
        inside = [path for path in list_files(exports) if path.resolve().is_relative_to(exports.resolve())]
        named, name = {one.relative_to(exports).as_posix(): one for one in inside}, request.path_params["name"]
        headers = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
        if members := {one: path for one, path in named.items() if one.startswith(f"{name}/")}:
            headers["Content-Disposition"] = f"attachment; filename*=utf-8''{quote(Path(name).name)}.zip"
            return Response(_zipped(members), headers=headers, media_type="application/zip")
        if (path := named.get(name)) is None or not path.is_file():
            return PlainTextResponse("There is no such export yet. Launch its job, then follow its link.", 404)
        if path.suffix.lower() in (".html", ".htm"):
            return FileResponse(path, headers=headers, media_type="text/html")
        return FileResponse(path, headers=headers, media_type="application/octet-stream", filename=path.name)

    # Another site's page could otherwise read these files, by pointing its own name at this machine.
    own_names = Middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])
    return Starlette(routes=[Route("/{name:path}", send)], middleware=[own_names])
