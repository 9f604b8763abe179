"""Export the report, open it in a browser and read it."""

from contextlib import contextmanager

from tests.reporting.helpers import export

_UNFOLD = """() => Promise.all([...document.querySelectorAll(".fold:not([open])")].map((fold) =>
  new Promise((done) => { fold.addEventListener("toggle", done); fold.open = true; })))"""


def exported(project, folder, *arguments):
    export(project, "report", "--out", folder / "report.html", *arguments)
    return folder / "report.html"


@contextmanager
def opened(browser, path, address="", is_folded=False, **options):
    """Fails if the page logs anything or asks for anything but itself."""
    assert path.stat().st_size <= 8_000_000
    page, noise = browser.new_page(**{"viewport": {"width": 1280, "height": 900}, "offline": True} | options), []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(str(error)))
    page.on("request", lambda request: noise.append(request.url.partition("#")[0]))
    page.goto(path.as_uri() + address)
    page.wait_for_selector("body[data-ready]")
    if not is_folded:
        page.evaluate(_UNFOLD)
    yield page
    assert noise == [path.as_uri()]
    page.close()


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def table(page, selector):
    script = r"rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim().replace(/\s/g, ' ')))"
    return page.eval_on_selector_all(f"{selector} tr:is(tbody *)", script)
