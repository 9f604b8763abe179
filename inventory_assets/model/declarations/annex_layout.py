"""Where things stand on a sheet of Annex I (NFR 2019-1), and in which units."""

from inventory_assets.model.names.pollutants import POLLUTANTS

COUNTRY = "ES"
COUNTRY_NAMES = ("es", "esp", "spain", "espana")
"""Folded."""
NAME_ROW, UNIT_ROW = 12, 13
CODE_HEADING = "NFR Code"
LABEL_HEADINGS = ("NFR Aggregation for Gridding and LPS (GNFR)", CODE_HEADING, "Long name", "Notes")
FIRST_POLLUTANT_COLUMN = 5
FUEL_COLUMNS = dict(enumerate(("Liquid Fuels", "Solid Fuels", "Gaseous Fuels", "Biomass", "Other Fuels"), 32))
FUEL_UNIT = "TJ NCV"
ACTIVITY_COLUMN, ACTIVITY_HEADING = 37, "Other activity (specified)"
ACTIVITY_UNIT_COLUMN, ACTIVITY_UNIT_HEADING = 38, "Other Activity Units"

HEADINGS = {pollutant: pollutant for pollutant in POLLUTANTS} | {
    "NOx": "NOx\n(as NO2)",
    "SOx": "SOx \n(as SO2)",
    "DIOX": "PCDD/ PCDF\n(dioxins/ furans)",
    "BaP": "benzo(a) pyrene",
    "BbF": "benzo(b) fluoranthene",
    "BkF": "benzo(k) fluoranthene",
    "IcdP": "Indeno (1,2,3-cd) pyrene",
    "PAH": "Total 1-4",
    "PCB": "PCBs",
}
UNITS = (
    dict.fromkeys(POLLUTANTS, "t")
    | dict.fromkeys(POLLUTANTS[: POLLUTANTS.index("Pb")], "kt")
    | {"DIOX": "g I-TEQ", "HCB": "kg", "PCB": "kg"}
)
TONNES_IN = {"kt": 1e3, "Gg": 1e3, "t": 1.0, "Mg": 1.0, "kg": 1e-3, "g": 1e-6, "g I-TEQ": 1e-6}
