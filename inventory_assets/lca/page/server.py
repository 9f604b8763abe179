"""The calculator's page and its API, on loopback. It keeps no state and writes no file."""

import json
import socket
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from inventory_assets.ingest.files import list_files
from inventory_assets.lca import DOMAIN
from inventory_assets.lca.calculation.calculator import results_of
from inventory_assets.lca.calculation.impacts import ALL_CATEGORIES
from inventory_assets.lca.calculation.sensitivity import rank_inputs
from inventory_assets.lca.calculation.standings import BASES
from inventory_assets.lca.inputs.comparison import (
    LETTERS,
    Comparison,
    each_alternative,
    lists_alternatives,
    parse_stored,
)
from inventory_assets.lca.inputs.factors import Background
from inventory_assets.lca.inputs.folder import Folder
from inventory_assets.lca.inputs.forms import FORMS, laying, title
from inventory_assets.lca.inputs.forms.field import one_line
from inventory_assets.lca.inputs.scenario import Scenario, ScenarioError
from inventory_assets.lca.inputs.supplier import in_force
from inventory_assets.lca.outputs import report
from inventory_assets.lca.outputs.rows import impacts_csv
from inventory_assets.lca.page import data
from inventory_assets.lca.page.charts import plotly_script
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.language import LANGUAGES, Language

MAX_BODY_BYTES = 1_000_000
_FOLDER = Path(__file__).parent
_TYPES = {".js": "text/javascript", ".css": "text/css"}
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

    async def index(self, request: Request) -> Response:
        language = _language(request)
        html = report.templates(_FOLDER, language).get_template("index.html")
        page = html.render(
            forms=FORMS,
            job=laying.JOB,
            languages=LANGUAGES,
            manual=Language("es", DOMAIN),
            bases=BASES,
            setup=data.setup(Folder.at(self.folder), language),
        )
        return HTMLResponse(page, headers={"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"})

    async def evaluate(self, request: Request) -> Response:
        category, basis = _option(request, "category", ALL_CATEGORIES), _option(request, "basis", BASES)
        document, insist = await _document(request), request.query_params.get("insist") == "true"
        return JSONResponse(data.outcomes(document, self.background(), _language(request), category, basis, insist))

    async def sensitivity(self, request: Request) -> Response:
        category, scenario = _option(request, "category", ALL_CATEGORIES), await _selected(request)
        swings = rank_inputs(scenario.inputs, category, self.background(), scenario.factors)
        language = _language(request)
        return JSONResponse(
            data.translated([swing._replace(title=title(swing.key, language)) for swing in swings], language)
        )

    async def impacts_csv(self, request: Request) -> Response:
        results = results_of(await _comparison(request), self.background())
        named = {f"{letter} {result.scenario.name}".strip(): result for letter, result in results.items()}
        # Without the mark, Excel reads accents in the code page of Windows.
        return Response("\ufeff" + impacts_csv(named, _language(request)), media_type="text/csv")

    async def report(self, request: Request) -> Response:
        comparison = await _comparison(request)
        return HTMLResponse(report.report_html(comparison, self.background(), _language(request), date.today()))


async def _scenario_file(request: Request) -> Response:
    scenario = await _selected(request)
    return Response(replace(scenario, factors=in_force(scenario.factors)).to_toml(), media_type="application/toml")


async def _comparison_file(request: Request) -> Response:
    return Response((await _comparison(request)).to_toml(), media_type="application/toml")


async def _open_file(request: Request) -> Response:
    stored = parse_stored(await _body(request), request.query_params.get("name", "the file"))
    return JSONResponse(data.opened(stored))


async def _language_script(request: Request) -> Response:
    return Response(_language(request).script(), media_type="text/javascript", headers={"Cache-Control": "no-store"})


async def _static(request: Request) -> Response:
    """The type is stated, as a guess would come from the Windows registry, which may call a script plain text."""
    files = {path.name: path for path in (_FOLDER / "static").iterdir() if path.suffix in _TYPES}
    if (path := files.get(request.path_params["name"])) is None:
        raise HTTPException(404)
    return FileResponse(path, media_type=_TYPES[path.suffix], headers={"Cache-Control": "no-cache"})


async def _plotly(_: Request) -> Response:
    return FileResponse(plotly_script(), media_type="text/javascript")


def _language(request: Request) -> Language:
    """The one asked for, else the browser's first, else English."""
    asked = request.query_params.get("lang") or request.headers.get("accept-language", "")[:2].lower()
    return Language(asked if asked in LANGUAGES else "en", DOMAIN)


def _option(request: Request, name: str, known: Collection[str]) -> str:
    if (given := request.query_params.get(name, next(iter(known)))) not in known:
        raise HTTPException(400, f"Unknown {name}.")
    return given


async def _selected(request: Request) -> Scenario:
    each = each_alternative(await _document(request))
    letter = _option(request, "letter", each)
    return _sound(letter, each[letter])


async def _comparison(request: Request) -> Comparison:
    each = each_alternative(await _document(request))
    scenarios = [_sound(letter, one) for letter, one in each.items()]
    return Comparison(scenarios, one_line(request.query_params.get("title", "")))


def _sound(letter: str, alternative: Scenario | ScenarioError) -> Scenario:
    if isinstance(alternative, ScenarioError):
        raise alternative.in_file(letter)
    return alternative


async def _body(request: Request) -> bytes:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            raise HTTPException(413, _language(request).gettext("That is too large to be a scenario."))
    return body


async def _document(request: Request) -> Mapping[str, Any]:
    """The page sends a comparison as its file would hold it."""
    with suppress(ValueError, RecursionError):
        given = json.loads(await _body(request))
        if isinstance(given, dict) and lists_alternatives(given):
            return given
    raise HTTPException(400, f"Send a comparison of 1 to {len(LETTERS)} alternatives, as JSON.")


async def _refuse(request: Request, error: Exception) -> Response:
    return Response(
        data.refusal(error, _language(request)).encode(errors="backslashreplace"), 422, media_type="text/plain"
    )


def create_app(folder: Path) -> Starlette:
    calculator = _Calculator(folder)
    posts = {
        "evaluate": calculator.evaluate,
        "sensitivity": calculator.sensitivity,
        "impacts.csv": calculator.impacts_csv,
        "scenario.toml": _scenario_file,
        "comparison.toml": _comparison_file,
        "report.html": calculator.report,
        "open": _open_file,
    }
    return Starlette(
        routes=[
            Route("/", calculator.index),
            Route("/plotly.min.js", _plotly),
            Route("/language.js", _language_script),
            Route("/static/{name}", _static),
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
