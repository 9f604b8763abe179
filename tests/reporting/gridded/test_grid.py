"""`export grid`."""

import json
import shutil
import subprocess

import netCDF4
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import xarray

from inventory_assets.reporting.gridded import netcdf
from tests.programs import program
from tests.projects import build, inventory, put, query
from tests.reporting.helpers import add_sources, export

CEIP_COLUMNS = ["ISO2", "YEAR", "SECTOR", "POLLUTANT", "LONGITUDE", "LATITUDE", "UNIT", "EMISSION"]
ROAD_WEAR = ["tyre_wear", "brake_wear", "road_abrasion"]


def provincial(project, year):
    return pd.DataFrame(query(project, "FROM emissions_provincial WHERE year = ? AND emission_t >= 0", year))


def totals(rows):
    return rows.groupby(["source", "pollutant"]).emission_t.sum().to_dict()


def test_by_default_one_complete_year_is_gridded_and_sums_to_the_provinces(sheets, tmp_path):
    output = export(sheets, "grid", "--out", tmp_path / "grid.parquet")
    grid = pd.read_parquet(tmp_path / "grid.parquet")
    assert pq.read_schema(tmp_path / "grid.parquet").field("source").type == "string"
    assert set(grid.year) == {2017}
    assert totals(grid) == pytest.approx(totals(provincial(sheets, 2017)), rel=1e-9, abs=0)
    assert np.allclose((grid[["longitude", "latitude"]] * 10) % 1, 0.5)
    assert grid.quality.str.contains("proxy").all()
    for text in (output, pq.read_schema(tmp_path / "grid.parquet").metadata[b"comment"].decode()):
        assert "the current warehouse" in text
        assert "uniform within a province" in text
        assert "35 Las Palmas, 38 Santa Cruz de Tenerife, 48 Bizkaia" in text


def test_without_towns_and_roads_a_cell_inside_madrid_gets_its_share_of_the_area(sheets, tmp_path):
    output = export(sheets, "grid", "--out", tmp_path / "grid.parquet", "--source", "roofing", "--pollutant", "pst")
    for text in (output, pq.read_schema(tmp_path / "grid.parquet").metadata[b"comment"].decode()):
        assert "uniform within a province" in text
    grid = pd.read_parquet(tmp_path / "grid.parquet").set_index(["longitude", "latitude"])
    (spain,) = query(sheets, "SELECT sum(value) AS people FROM population WHERE year = 2017")
    madrid_t = 150_394 * 1600 / 1e6 * 6_507_184 / spain["people"]
    cell_km2 = 11.104 * 8.483  # A tenth of a degree at 40.45 N.
    assert grid.emission_t[-3.75, 40.45] == pytest.approx(madrid_t * cell_km2 / 8028, rel=0.005)


def test_along_roads_and_in_towns_every_figure_still_sums_to_the_provinces(built, tmp_path):
    output = export(built, "grid", "--out", tmp_path / "grid.parquet", "--years", "2024")
    grid = pd.read_parquet(tmp_path / "grid.parquet")
    assert totals(grid) == pytest.approx(totals(provincial(built, 2024)), rel=1e-9, abs=0)
    key = ["source", "pollutant", "longitude", "latitude", "quality"]
    view = pd.DataFrame(query(built, "FROM emissions_grid WHERE year = 2024 AND pollutant IN ('PM10', 'Cu')"))
    both = view.merge(grid, "left", on=key)
    assert len(both) == grid.pollutant.isin(["PM10", "Cu"]).sum()
    assert np.allclose(both.emission_t_x, both.emission_t_y, rtol=1e-12, atol=0)
    for text in (output, pq.read_schema(tmp_path / "grid.parquet").metadata[b"comment"].decode()):
        assert "an estimate, not a measurement" in text
        assert "uniform" not in text


def test_an_edition_of_the_first_release_keeps_its_uniform_grid(first_release, tmp_path):
    output = export(first_release, "grid", "--edition", "v1", "--out", tmp_path / "grid.parquet", "--pollutant", "Cu")
    brakes = pd.read_parquet(tmp_path / "grid.parquet").query("source == 'brake_wear'")
    cells = brakes.set_index(["longitude", "latitude"]).emission_t
    assert cells[-3.75, 40.45] == pytest.approx(cells[-3.85, 40.85], rel=0.1)
    assert "uniform within a province" in output


def test_what_lies_outside_the_emep_domain_is_reported(built, tmp_path):
    path = tmp_path / "grid.parquet"
    output = export(built, "grid", "--out", path, "--domain", "emep", "--pollutant", "PM2.5", "--years", "2017")
    rows = provincial(built, 2017).query("pollutant == 'PM2.5'")
    islands = rows.province_code.isin(["35", "38"])
    outside = pd.DataFrame(json.loads(pq.read_schema(path).metadata[b"outside_domain"]))
    assert totals(pd.read_parquet(path)) == pytest.approx(totals(rows[~islands]), rel=1e-9)
    assert totals(outside) == pytest.approx(totals(rows[islands & (rows.emission_t > 0)]), rel=1e-9)
    assert f"PM2.5 {rows.emission_t[islands].sum():.6g} t" in output
    assert pd.read_parquet(path).latitude.min() > 30


def test_ceip_text_is_by_sector_and_omits_one_with_a_missing_part(sheets, tmp_path):
    path = tmp_path / "grid.txt"
    output = export(sheets, "grid", "--out", path, "--years", "2020", "--pollutant", "PM2.5", "--pollutant", "NOx")
    grid = pd.read_csv(path, sep=";", comment="#", names=CEIP_COLUMNS)
    wear = provincial(sheets, 2020).query("pollutant == 'PM2.5' and source in @ROAD_WEAR").emission_t.sum()
    assert grid.groupby(["ISO2", "YEAR", "SECTOR", "POLLUTANT", "UNIT"]).EMISSION.sum().to_dict() == pytest.approx(
        {
            ("ES", 2020, "N14 B_Industry", "NOx", "Mg"): 17.1 * 35.6,
            ("ES", 2020, "N14 F_RoadTransport", "PM2_5", "Mg"): wear,
        },
        rel=1e-9,
    )
    assert grid.LONGITUDE.between(-18.2, 4.4).all() and grid.LATITUDE.between(27.6, 43.8).all()
    for text in (output, path.read_text(encoding="utf-8")):
        assert "B_Industry (no figure for roofing) in 2020: PM2.5" in text


def test_xarray_opens_the_netcdf_with_its_coordinates_and_units(sheets, tmp_path):
    path = tmp_path / "grid.nc"
    export(sheets, "grid", "--out", path, "--years", "2017,2020", "--pollutant", "PM2.5", "--domain", "emep")
    with xarray.open_dataset(path) as grid:
        assert grid.Conventions == "CF-1.8"
        assert "the current warehouse" in grid.history
        assert (grid.lat.units, grid.lon.units, grid.PM2_5.units) == ("degrees_north", "degrees_east", "Mg")
        assert list(grid.time.dt.year) == [2017, 2020]
        assert list(grid.lat_bounds.sel(lat=40.45)) == [40.4, 40.5]
        assert np.allclose(np.diff(grid.lon), 0.1) and np.allclose(np.diff(grid.lat), 0.1)
        assert float(grid.cell_area.sel(lat=40.45, lon=-3.75)) == pytest.approx(11_104 * 8_483, rel=1e-3)
        whole = grid.PM2_5.sel(time="2017").sum() + grid.PM2_5_outside.sel(time="2017").sum()
        expected = provincial(sheets, 2017).query("pollutant == 'PM2.5'").emission_t.sum()
        assert float(whole) == pytest.approx(expected, rel=1e-9)
        roads = grid.PM2_5.sel(sector="F_RoadTransport", time="2020-01-01")
        assert roads.sel(lat=40.45, lon=-3.75) > roads.sel(lat=41.75, lon=-2.45) > 0  # Madrid and Soria.
        assert roads.sel(lat=38.75, lon=-8.05) == 0  # Portugal.
        assert grid.PM2_5.sel(sector="B_Industry", time="2020").isnull().all()


def test_cdo_reads_the_netcdf_and_finds_the_same_total(built, tmp_path):
    path = tmp_path / "grid.nc"
    export(built, "grid", "--out", path, "--years", "2016-2017", "--pollutant", "PM2.5")
    command = [program("cdo"), "-s", "outputf,%.15g", "-vertsum", "-fldsum", "-selname,PM2_5", path]
    read = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    expected = [provincial(built, year).query("pollutant == 'PM2.5'").emission_t.sum() for year in (2016, 2017)]
    assert list(map(float, read.stdout.split())) == pytest.approx(expected, rel=1e-9)
    with xarray.open_dataset(path) as grid:  # CF-1.8 asks for all four names, or none.
        names = {"geographic_crs_name", "horizontal_datum_name", "reference_ellipsoid_name", "prime_meridian_name"}
        assert names <= set(grid.crs.attrs)
        assert grid.sector_levels == "1 B_Industry, 2 F_RoadTransport"


def by_sector(project, year, pollutant):
    rows = provincial(project, year).query("pollutant == @pollutant")
    return rows.groupby(
        rows.source.isin(ROAD_WEAR).map({True: "F_RoadTransport", False: "B_Industry"})
    ).emission_t.sum()


def test_coarse_particles_are_pm10_less_pm25_in_every_cell(built, tmp_path):
    export(
        built, "grid", "--out", tmp_path / "grid.txt", "--years", "2017", "--source", "brake_wear", "--source", "paving"
    )
    rows = pd.read_csv(tmp_path / "grid.txt", sep=";", comment="#", names=CEIP_COLUMNS)
    cells = rows.pivot(index=["SECTOR", "LONGITUDE", "LATITUDE"], columns="POLLUTANT", values="EMISSION")
    assert np.allclose(cells.PMcoarse, cells.PM10 - cells.PM2_5, rtol=1e-9, atol=0)
    brakes = cells.loc["N14 F_RoadTransport"].sum()
    assert brakes.PMcoarse / brakes.TSP == pytest.approx(0.98 - 0.39)  # The guidebook's size fractions.


@pytest.mark.slow
def test_coarse_particles_are_unknown_where_one_size_is(project, tmp_path):
    add_sources(project)
    put(project, "factors/dust.csv", "source,pollutant,value,unit\nmarking,PM10,2,kg/t\n")
    path = tmp_path / "grid.parquet"
    output = export(build(project), "grid", "--out", path, "--years", "2017", "--pollutant", "pmcoarse")
    assert "marking" not in set(pd.read_parquet(path).source)
    assert "not included: marking (PMcoarse)" in output


@pytest.mark.slow
def test_emiproc_loads_its_layout_and_finds_the_same_totals(built, tmp_path):
    from emiproc.inventories.netcdf_raster import NetcdfRaster

    export(built, "grid", "--layout", "emiproc", "--out", tmp_path / "grid.nc", "--years", "2017")
    loaded = NetcdfRaster(tmp_path / "grid.nc")
    fine, pm10 = (by_sector(built, 2017, size) for size in ("PM2.5", "PM10"))
    for substance, expected in (("PM25", fine), ("PMcoarse", pm10 - fine), ("Cu", by_sector(built, 2017, "Cu"))):
        found = {sector: loaded.gdf[sector, substance].sum() / 1000 for sector in expected.index}
        assert found == pytest.approx(expected.to_dict(), rel=1e-9)
    busiest = loaded.gdf.geometry[loaded.gdf["F_RoadTransport", "PM25"].idxmax()].centroid
    assert (loaded.year, busiest.x, busiest.y) == (2017, pytest.approx(-3.7, abs=0.06), pytest.approx(40.4, abs=0.06))


@pytest.mark.slow
def test_hermes_gets_a_file_for_each_layer_with_five_lines_before_its_data(built, tmp_path):
    folder = tmp_path / "hermes"
    export(built, "grid", "--layout", "hermes", "--out", folder, "--years", "2016", "--pollutant", "NOx")
    export(built, "grid", "--layout", "hermes", "--out", folder, "--years", "2017", "--pollutant", "PM2.5")
    expected = {f"PM2_5_{sector}_GRID_2017.txt": tonnes for sector, tonnes in by_sector(built, 2017, "PM2.5").items()}
    assert {path.name for path in folder.iterdir()} == {*expected, "about.txt"}
    for name, tonnes in expected.items():
        lines = (folder / name).read_text(encoding="utf-8").splitlines()
        assert [line.startswith("#") for line in lines[:6]] == [True] * 5 + [False]
        assert sum(float(line.split(";")[7]) for line in lines[5:]) == pytest.approx(tonnes, rel=1e-9)

    theirs = folder / "PM2_5_B_Industry_GRID_2017.txt"
    theirs.write_text("# CEIP's own")
    result = inventory(built, "export", "grid", "--layout", "hermes", "--out", folder)
    assert (result.exit_code, theirs.read_text()) == (2, "# CEIP's own")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("grid.txt", ["--layout", "emiproc"], "ends in .nc"),
        ("grid.nc", ["--layout", "emiproc", "--years", "2016-2017"], "holds one year"),
        ("grid.txt", ["--layout", "hermes"], "is a folder"),
        ("grid.txt", ["--region", "Canarias"], "lies in the domain"),
        ("grid.nc", ["--region", "Sevilla"], "not an autonomous community"),
        ("grid.nc", ["--what-if", "guidebook_2023", "--edition", "v1"], "cannot go with --edition"),
    ],
)
def test_options_that_do_not_go_together_write_nothing(built, tmp_path, name, options, message):
    result = inventory(built, "export", "grid", "--out", tmp_path / name, *options)
    assert result.exit_code and message in result.output and not list(tmp_path.iterdir())


def test_an_added_source_is_gridded_in_its_own_sector(revised, tmp_path):
    path = tmp_path / "grid.parquet"
    export(revised, "grid", "--out", path, "--source", "marking", "--pollutant", "NMVOC", "--years", "all")
    found = pd.read_parquet(path).groupby(["gnfr", "year"]).emission_t.sum().to_dict()
    assert found == pytest.approx({("E_Solvents", 2016): 500, ("E_Solvents", 2017): 750}, rel=1e-9)


def test_a_year_without_figures_is_not_a_grid_of_zeros(sheets, tmp_path):
    result = inventory(sheets, "export", "grid", "--out", tmp_path / "grid.nc", "--years", "2023")
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "no figure to grid for 2023" in result.output


def test_netcdf_without_its_extra_says_what_to_install(built, tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf, "find_spec", lambda _: None)
    result = inventory(built, "export", "grid", "--out", tmp_path / "grid.nc")
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "`netcdf` extra" in result.output


def test_netcdf_is_written_under_an_accent_that_the_library_would_refuse_on_windows(built, tmp_path, monkeypatch):
    real = netCDF4.Dataset

    def as_on_windows(path, *arguments, **options):
        if not str(path).isascii():
            raise PermissionError(13, "Permission denied")
        return real(path, *arguments, **options)

    (folder := tmp_path / "Dirección").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(netCDF4, "Dataset", as_on_windows)
        export(built, "grid", "--out", folder / "año.nc", "--years", "2017", "--pollutant", "CO", "--source", "roofing")
    assert [path.name for path in folder.iterdir()] == ["año.nc"]
    with xarray.open_dataset(shutil.copyfile(folder / "año.nc", tmp_path / "plain.nc")) as grid:
        assert float(grid.CO.sum()) == pytest.approx(totals(provincial(built, 2017))["roofing", "CO"])
