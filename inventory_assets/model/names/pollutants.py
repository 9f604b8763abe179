"""The pollutants of the NFR Annex I table, in its order."""

from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import fold

SPELLINGS = {
    "NOx": ("NO2", "nitrogen oxides", "óxidos de nitrógeno"),
    "NMVOC": ("COVNM", "NMVOCs", "COVDM"),
    "SOx": ("SO2", "sulphur oxides", "óxidos de azufre"),
    "NH3": ("ammonia", "amoniaco"),
    "PM2.5": (),
    "PM10": (),
    "TSP": ("PST",),
    "BC": ("black carbon", "carbono negro"),
    "CO": ("carbon monoxide", "monóxido de carbono"),
    "Pb": ("lead", "plomo"),
    "Cd": ("cadmium", "cadmio"),
    "Hg": ("mercury", "mercurio"),
    "As": ("arsenic", "arsénico"),
    "Cr": ("chromium", "cromo"),
    "Cu": ("copper", "cobre"),
    "Ni": ("nickel", "níquel"),
    "Se": ("selenium", "selenio"),
    "Zn": ("zinc", "cinc"),
    "DIOX": ("PCDD/F", "PCDD/PCDF", "dioxins", "dioxinas"),
    "BaP": ("benzo(a)pyrene", "benzo(a)pireno"),
    "BbF": ("benzo(b)fluoranthene", "benzo(b)fluoranteno"),
    "BkF": ("benzo(k)fluoranthene", "benzo(k)fluoranteno"),
    "IcdP": ("indeno(1,2,3-cd)pyrene", "indeno"),
    "PAH": ("PAHs", "HAP", "HAPs"),
    "HCB": (),
    "PCB": ("PCBs",),
}

POLLUTANTS = tuple(SPELLINGS)
PAH_PARTS = ("BaP", "BbF", "BkF", "IcdP")
PARTICLES_SMALLEST_FIRST = ("BC", "PM2.5", "PM10", "TSP")
NOTATION_KEYS = {
    "NE": _("not estimated"),
    "NA": _("not applicable"),
    "NO": _("not occurring"),
    "IE": _("included elsewhere"),
    "NR": _("not relevant"),
    "C": _("confidential"),
}

_BY_NAME = {
    fold(spelling).replace(" ", ""): pollutant
    for pollutant, spellings in SPELLINGS.items()
    for spelling in (pollutant, *spellings)
}


def find_pollutant(text: str) -> str | None:
    return _BY_NAME.get(fold(text).replace(" ", ""))
