"""`python -m tests.pipeline.families.test_small_map` draws the map's template anew from the bundled boundaries."""

import base64
import re
import struct
import zlib
from math import nan

import numpy as np
import pandas as pd
import shapely

from inventory_assets.model.names.provinces import provinces
from inventory_assets.pipeline.families.shown.small_map import NOTHING, SHADES, TEMPLATE, chunk, small_maps
from tests.ingest.files import bundled_outlines

WIDTH, HEIGHT = 224, 188
WEST, NORTH, PIXELS_PER_DEGREE = -9.5, 43.9, (16, 21)
CANARY_SHIFT = (17.4, 7.45)


def pixel(longitude, latitude):
    return round((NORTH - latitude) * PIXELS_PER_DEGREE[1]), round((longitude - WEST) * PIXELS_PER_DEGREE[0])


def template():
    """Colour 0 is clear, 1 to 52 are the provinces, and the rest are the legend's shades."""
    rows, columns = np.mgrid[:HEIGHT, :WIDTH]
    x, y = WEST + columns / PIXELS_PER_DEGREE[0], NORTH - rows / PIXELS_PER_DEGREE[1]
    image = np.zeros((HEIGHT, WIDTH), dtype=np.uint8)
    for number, outline in enumerate(bundled_outlines(), 1):
        east, north = CANARY_SHIFT if number in (35, 38) else (0, 0)
        shape = outline.centroid.buffer(0.13) if number > 50 else outline
        image[shapely.contains_xy(shape, x - east, y - north)] = number
    neighbours = np.roll(image, 1, 0), np.roll(image, 1, 1)
    image[np.any([(one != image) & (one > 0) for one in neighbours], axis=0)] = 0
    image[-54:-4, 2:10] = (52 + len(SHADES) - np.arange(50) // 10)[:, None]
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 3, 0, 0, 0),
        b"PLTE": bytes(np.arange(53 + len(SHADES), dtype=np.uint8).repeat(3) * 4),
        b"tRNS": b"\0",
        b"IDAT": zlib.compress(np.pad(image, ((0, 0), (1, 0))).tobytes(), 9),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*one) for one in chunks.items())


def colour_at(markdown, longitude, latitude):
    png, at, chunks = base64.b64decode(re.search(r"base64,(.*?)\)", markdown)[1]), 8, {}
    while at < len(png):
        size, kind = struct.unpack_from(">I4s", png, at)
        chunks[kind] = png[at + 8 : at + 8 + size]
        assert struct.unpack_from(">I", png, at + 8 + size) == (zlib.crc32(kind + chunks[kind]),)
        at += size + 12
    image = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(HEIGHT, WIDTH + 1)[:, 1:]
    return chunks[b"PLTE"][3 * int(image[pixel(longitude, latitude)]) :][:3].hex()


def figure(year, pollutant, tonnes):
    rows = pd.DataFrame({"province_code": list(provinces()), "emission_t": tonnes})
    return rows.assign(year=year, source="paving", pollutant=pollutant, proxy="population")


def test_each_year_shows_its_largest_figure_by_area():
    tonnes = [0 if code == "42" else 100 for code in provinces()]
    rows = [figure(2019, "CO", 1), figure(2020, "CO", 1), figure(2020, "TSP", tonnes), figure(2021, "TSP", nan)]
    maps = small_maps(pd.concat(rows), [2019, 2020, 2021])
    assert "CO of `paving` in 2019" in maps[2019]
    assert "TSP of `paving` in 2020, shared by the proxy `population`" in maps[2020]
    assert maps[2021] == maps[2020]
    badajoz, gipuzkoa, soria = (-6.2, 38.7), (-2.2, 43.15), (-2.6, 41.6)
    assert [colour_at(maps[2020], *place) for place in (badajoz, gipuzkoa, soria)] == [SHADES[0], SHADES[-1], NOTHING]
    assert len(maps[2020]) < 5000


def test_no_figure_gives_no_map_and_zeros_a_grey_one():
    assert small_maps(figure(2020, "TSP", nan), [2020]) == {}
    assert colour_at(small_maps(figure(2020, "TSP", 0.0), [2020])[2020], -3.7, 40.5) == NOTHING


if __name__ == "__main__":
    TEMPLATE.write_bytes(template())
