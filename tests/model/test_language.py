import json
import pickle
from datetime import date

import jinja2
import pytest

from inventory_assets.model import language
from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.language import ENGLISH, Language
from inventory_assets.model.wording.messages import Figure, Phrase, joined, message, of_rows, packed, unpacked
from tests import catalogues
from tests.browser import chromium

CATALOGUE = """
msgid "Binder"
msgstr "Ligante"

msgid "%(what)s is 5 % of %(kg)s kg"
msgstr "%(what)s es el 5 % de %(kg)s kg"

msgid "<b>%(name)s</b> has 95 %%"
msgstr "<b>%(name)s</b> tiene el 95 %%"

msgid "%(num)s year"
msgid_plural "%(num)s years"
msgstr[0] "%(num)s año"
msgstr[1] "%(num)s años"
"""
TEMPLATE = """{% trans %}<b>{{ name }}</b>
  has 95 %{% endtrans %}; {{ ngettext("%(num)s year", "%(num)s years", 2) }}; {{ label|text }}; {{ name|text }}"""
SCRIPT = 'const what = _("Binder");\n_("%(what)s is 5 % of %(kg)s kg", { what, kg: formatNumber(1020.5) })'


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "es").mkdir()
    (tmp_path / "es" / "trial.po").write_text(CATALOGUE, encoding="utf-8")
    (tmp_path / "page.html").write_text(TEMPLATE)
    (tmp_path / "page.js").write_text(SCRIPT)
    return tmp_path


@pytest.fixture
def spanish(folder, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(language, "CATALOGUES", folder)
        return Language("es", "trial")


@pytest.mark.parametrize("domain", catalogues.SOURCES)
def test_every_message_is_translated(domain):
    catalogues.assert_translated(domain)


def test_a_message_is_english_until_it_is_shown(spanish):
    made = message("%(what)s is 5 % of %(kg)s kg", what=message("Binder"), kg=Figure(1020.5, ",.2f"))
    assert made == ENGLISH.text(made) == "Binder is 5 % of 1,020.50 kg"
    assert spanish.text(pickle.loads(pickle.dumps(made))) == "Ligante es el 5 % de 1.020,50 kg"
    assert spanish.text("Binder") == "Binder"
    assert [spanish.lookup(text) for text in ("Binder", "%(ours)s %%")] == ["Ligante", "%(ours)s %%"]


def test_a_message_is_stored_as_its_template_and_values(spanish):
    values = {"what": joined([Phrase("Binder"), "Binder", date(2024, 3, 5)]), "kg": Figure(1020.5, ",.2f")}
    stored = packed(message("%(what)s is 5 % of %(kg)s kg", **values))
    assert json.loads(stored)["template"] == "%(what)s is 5 % of %(kg)s kg"
    assert unpacked(stored) == "Binder, Binder, 2024-03-05 is 5 % of 1,020.50 kg"
    assert spanish.text(unpacked(stored)) == "Ligante, Binder, 5 de marzo de 2024 es el 5 % de 1.020,50 kg"


def test_a_label_takes_each_rows_cells_and_a_users_text_stays():
    columns = {"category": ["bus", ""], "year": [2020, 2021], "province": ['bus {year} "%(x)s"', ""]}
    english, stored = of_rows(message("mileage of {category} in {year}, {province}"), columns)
    assert english == list(map(unpacked, stored))
    assert english == ['mileage of buses in 2020, bus {year} "%(x)s"', "mileage of in 2021"]
    assert Language("es").text(unpacked(stored[0])) == 'recorridos de autobuses en 2020, bus {year} "%(x)s"'


def test_numbers_dates_and_plurals(spanish):
    assert [spanish.text(value) for value in (1234.5, 1990)] == ["1.234,5", "1990"]
    assert [one.date(date(2024, 3, 5)) for one in (ENGLISH, spanish)] == ["5 March 2024", "5 de marzo de 2024"]
    assert [spanish.ngettext("%(num)s year", "%(num)s years", n) for n in (0, 1)] == ["0 años", "1 año"]
    with pytest.raises(WrongCallError, match="Use en or es"):
        Language("fr", "trial")


def test_a_template_keeps_its_markup_and_escapes_its_values(spanish):
    environment = jinja2.Environment(autoescape=True)
    spanish.install(environment)
    html = environment.from_string(TEMPLATE).render(name="<i>", label=message("Binder"))
    assert html == "<b>&lt;i&gt;</b> tiene el 95 %; 2 años; Ligante; &lt;i&gt;"


@pytest.mark.slow
def test_a_script_says_what_python_says(spanish):
    with chromium() as browser:
        page = browser.new_page()
        page.set_content(f"<script>{spanish.script()}</script>")
        assert page.evaluate(SCRIPT) == "Ligante es el 5 % de 1.020,5 kg"
        assert page.evaluate('ngettext("%(num)s year", "%(num)s years", 3)') == "3 años"


def test_the_check_finds_each_kind_of_fault(folder):
    path = folder / "es" / "trial.po"
    assert catalogues.faults(path, catalogues.messages([folder])) == []
    (folder / "page.html").unlink()
    (folder / "labels.py").write_text('LABEL = _("Filler")')
    path.write_text(CATALOGUE.replace("de %(kg)s", "de %(t)s"), encoding="utf-8")
    left = ["untranslated: Filler", "other placeholders: %(what)s is 5 % of %(kg)s kg"]
    assert catalogues.faults(path, catalogues.messages([folder])) == [
        "obsolete: <b>%(name)s</b> has 95 %%",
        "obsolete: %(num)s year",
        *left,
    ]
    catalogues.update(path, catalogues.messages([folder]))
    assert catalogues.faults(path, catalogues.messages([folder])) == left


@pytest.mark.parametrize(("file", "source"), [("a.py", '_(f"{a}")'), ("a.js", "_(`${a}`)"), ("a.html", "{{ _(a) }}")])
def test_text_that_cannot_be_extracted_is_refused(tmp_path, file, source):
    (tmp_path / file).write_text(source)
    with pytest.raises(AssertionError, match="one plain string"):
        catalogues.messages([tmp_path])
