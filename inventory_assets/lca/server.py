"""The calculator's page and its API, on loopback. It keeps no state and writes no file."""

import json
import socket
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2
import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from inventory_assets.ingest.files import list_files
from inventory_assets.lca import page_data
from inventory_assets.lca.calculator import evaluate
from inventory_assets.lca.folder import Folder
from inventory_assets.lca.impacts import CATEGORIES, Background
from inventory_assets.lca.inputs import FORMS
from inventory_assets.lca.rows import impacts_csv
from inventory_assets.lca.scenario import Scenario, parse_scenario
from inventory_assets.lca.sensitivity import rank_inputs
from inventory_assets.model.charts import plotly_script
from inventory_assets.model.errors import InventoryError

PAGE = Path(__file__).parent / "page"
MAX_BODY_BYTES = 1_000_000
MAX_ALTERNATIVES = 6
# Plotly styles its charts inline; nothing may come from, or go to, another address.
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"


class _Calculator:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._loaded: tuple[object, Background] | None = None

    def background(self) -> Background:
        """Read again when a file changes, so that the page never shows a factor that has been replaced."""
        files = [(path, path.stat()) for path in list_files(self.folder) if path.exists()]
        state = [(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns) for path, status in files]
        if self._loaded is None or self._loaded[0] != state:
            self._loaded = (state, Folder.at(self.folder).background())
        return self._loaded[1]

    async def index(self, _: Request) -> Response:
        templates = jinja2.Environment(loader=jinja2.FileSystemLoader(PAGE), autoescape=True)
        setup = page_data.setup(Folder.at(self.folder)) | {"maxAlternatives": MAX_ALTERNATIVES}
        html = templates.get_template("index.html").render(forms=FORMS, categories=CATEGORIES, setup=setup)
        return HTMLResponse(html, headers={"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"})

    async def evaluate(self, request: Request) -> Response:
        alternatives, background = await _alternatives(request), self.background()
        return JSONResponse([page_data.outcome(values, background) for values in alternatives])

    async def sensitivity(self, request: Request) -> Response:
        if (category := request.query_params.get("category", "climate")) not in CATEGORIES:
            raise HTTPException(400, "Unknown impact category.")
        scenario = Scenario().updated((await _alternatives(request))[0])
        return JSONResponse([swing._asdict() for swing in rank_inputs(scenario.inputs, category, self.background())])

    async def impacts_csv(self, request: Request) -> Response:
        scenarios = [Scenario().updated(values) for values in await _alternatives(request)]
        results = {
            f"{letter} {scenario.name}".strip(): evaluate(scenario, self.background())
            for letter, scenario in zip("ABCDEF", scenarios, strict=False)
        }
        # Without the mark, Excel reads accents in the code page of Windows.
        return Response("\ufeff" + impacts_csv(results), media_type="text/csv")


async def _scenario_file(request: Request) -> Response:
    scenario = Scenario().updated((await _alternatives(request))[0])
    return Response(scenario.to_toml(), media_type="application/toml")


async def _open_file(request: Request) -> Response:
    scenario = parse_scenario(await _body(request), request.query_params.get("name", "the file"))
    return JSONResponse(page_data.values_of(scenario))


async def _plotly(_: Request) -> Response:
    return FileResponse(plotly_script(), media_type="text/javascript")


async def _body(request: Request) -> bytes:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            raise HTTPException(413, "That is too large to be a scenario.")
    return body


async def _alternatives(request: Request) -> list[Mapping[str, Any]]:
    with suppress(ValueError, RecursionError):
        given = json.loads(await _body(request))
        listed = isinstance(given, list) and 1 <= len(given) <= MAX_ALTERNATIVES
        if listed and all(isinstance(values, dict) for values in given):
            return given
    raise HTTPException(400, f"Send a JSON list of 1 to {MAX_ALTERNATIVES} scenarios.")


async def _refuse(_: Request, error: Exception) -> Response:
    return Response(str(error).encode(errors="backslashreplace"), 422, media_type="text/plain")


def create_app(folder: Path) -> Starlette:
    calculator = _Calculator(folder)
    posts = {
        "evaluate": calculator.evaluate,
        "sensitivity": calculator.sensitivity,
        "impacts.csv": calculator.impacts_csv,
        "scenario.toml": _scenario_file,
        "open": _open_file,
    }
    return Starlette(
        routes=[
            Route("/", calculator.index),
            Route("/plotly.min.js", _plotly),
            Mount("/static", StaticFiles(directory=PAGE / "static")),
            *(Route(f"/api/{name}", handler, methods=["POST"]) for name, handler in posts.items()),
        ],
        # A page elsewhere could otherwise reach this one by pointing its own host name at loopback.
        middleware=[Middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])],
        exception_handlers={InventoryError: _refuse, OSError: _refuse},
    )


def listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InventoryError(f"Port {port} cannot be used: {error.strerror}. Choose another with --port.") from None
    # Inherited by each connection; without it every answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(folder: Path, listener: socket.socket) -> None:
    with suppress(KeyboardInterrupt):
        uvicorn.Server(uvicorn.Config(create_app(folder), log_level="warning", ws="none")).run([listener])
