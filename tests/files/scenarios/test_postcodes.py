"""The files here are made up, in GeoNames' layout."""

import re
import zipfile
from pathlib import Path

import pytest

from lrp_deap import InputError, read_scenario
from tests.files.samples import said

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CODES = {
    "GB": [("M1", 53.1), ("M11", 53.2), ("M9", 53.3), ("EC1", 51.5), ("W1A", 51.6)],
    "US": [("02134", 42.1), ("00501", 40.8), ("50021", 41.7), ("08001", 39.5)],
    "CH": [("8001", 47.0), ("8001", 47.5)],
    "CA": [("K1A", 45.4)],
    "NL": [("1012", 52.4)],
}


def geonames(country):
    rows = (
        [country, code, '"Quoted place', *[""] * 6, str(lat), "-1.5", "4"]
        for code, lat in CODES[country]
    )
    Path(f"{country}.txt").write_text("".join("\t".join(row) + "\n" for row in rows), "utf-8")
    return f"{country}.txt"


def read(rows, postcodes, **settings):
    customers = [{"id": k, "demand": 1} | row for k, row in enumerate(rows)]
    yard = [{"id": "Yard", "lat": 50, "lon": -1}]
    return read_scenario(
        {"customers": customers, "depots": yard, "vehicle.capacity": 9, "postcodes": postcodes}
        | settings
    )


@pytest.mark.parametrize(
    ("country", "code", "lat"),
    [
        ("GB", "m1 1ae", 53.1), ("GB", "M11AE", 53.1), ("GB", "M11 1AE", 53.2), ("GB", "M1 1", 53.1),
        ("GB", "EC1A 1BB", 51.5), ("GB", "W1A0AX", 51.6), ("GB", "M90 1QX", None), ("GB", "M19", None),
        ("US", 2134, 42.1), ("US", "501.0", 40.8), ("US", "02134-1234", 42.1), ("US", 21341234, 42.1),
        ("US", "500211234", 41.7), ("US", "50022", None), ("US", "500211", None), ("US", "00000", None),
        ("CH", "CH-8001", 47.25), ("CH", "D-8001", None), ("CH", "80011234", None),
        ("CA", "k1a 0b1", 45.4), ("NL", "1012 JS", 52.4),
    ],
)  # fmt: skip
def test_a_code_takes_its_own_position_or_that_of_a_shorter_one_that_its_country_allows(
    country, code, lat
):
    if lat is None:
        with pytest.raises(InputError, match=f'column "Zip": "{code}" is not in {country}.txt'):
            read([{"Zip": code}], geonames(country))
    else:
        assert read([{"Zip": code}], geonames(country)).customers[0].position[2:] == (lat, -1.5)


def test_a_given_position_wins_and_the_others_are_counted():
    rows = [{"Postcode": own} for own in ("M1 1AE", "M1 2AB", "M9")] + [
        {"Postcode": "M9", "lat": 50.5, "lon": 0}
    ]
    scenario = read(rows, geonames("GB"), depots=[{"id": "Yard", "postcode": "M11"}])
    assert [site.lat for site in (*scenario.depots, *scenario.customers)] == [
        53.2,
        53.1,
        53.1,
        53.3,
        50.5,
    ]
    assert (
        "3 sites were placed at their postcodes, 2 of them by a shorter code. Of those, 2 share"
        in said(scenario)
    )


def test_several_countries_need_a_column_and_one_country_heeds_it():
    files = [geonames("US"), geonames("CH")]
    with pytest.raises(InputError, match='the column "country" is needed'):
        read([{"zip": 8001}], files)
    rows = [{"zip": 8001, "Country": name} for name in ("Schweiz", "U.S.A.", "ch", "United States")]
    assert [row.lat for row in read(rows, files).customers] == [47.25, 39.5] * 2
    with pytest.raises(InputError, match='US.txt has no postcodes of "Schweiz"'):
        read(rows, files[0])
    assert "2 without a listed country (50 %" in said(read(rows, files[0], skip_incomplete=True))


def test_a_download_a_resaved_one_and_an_own_table_agree():
    with zipfile.ZipFile("US.zip", "w") as archive:
        archive.writestr("readme.txt", "Some words")
        archive.write(geonames("US"))
    resaved = Path("US.txt").read_text().replace('"', "").replace("\t", ";").replace(".", ",")
    Path("resaved.csv").write_text(resaved.replace(";02134", ";2134"))
    Path("own.csv").write_text("Code,Latitude,Longitude\n02134,42.1,-1.5\n99999,,\n02134,0,0\n")
    for source in ("US.zip", "resaved.csv", "own.csv", [{"zip": 2134, "lat": 42.1, "lon": -1.5}]):
        assert read([{"Postal Code": "02134-0001"}], source).customers[0].position[2:] == (
            42.1,
            -1.5,
        )


def test_a_table_without_countries_is_doubted_for_sites_in_several():
    rows = [
        {"zip": 1010, "country": "CH"},
        {"zip": 1010, "country": "AT", "lat": 48.2, "lon": None},
    ]
    assert "found in the wrong one" in said(read(rows, [{"zip": 1010, "lat": 46.5, "lon": 6.6}]))


def test_damaged_files_are_refused():
    Path("cut.txt").write_text(Path(geonames("US")).read_text()[:-20])
    with pytest.raises(InputError, match="cut.txt, row 4: has no latitude"):
        read([{"zip": 2134}], "cut.txt")
    Path("cut.zip").write_bytes(b"PK\x03\x04 and no more")
    with pytest.raises(InputError, match="cut off or damaged"):
        read([{"zip": 2134}], "cut.zip")


def test_without_the_setting_its_line_is_offered_and_works_at_the_end():
    Path("orders.csv").write_text("id,Postcode,demand\na,M9 4AA,1\n")
    text = 'customers = "orders.csv"\ndepots = [{ id = "D", lat = 53, lon = -2 }]\n[vehicle]\ncapacity = 9\n'
    Path("s.toml").write_text(text)
    with pytest.raises(InputError, match='"Postcode" can stand in') as caught:
        read_scenario("s.toml")
    Path("s.toml").write_text(text + re.search(r"^    (.*)", str(caught.value), re.M)[1])
    Path(geonames("GB")).rename("GB.zip")
    assert read_scenario("s.toml").customers[0].lat == 53.3


def test_geonames_own_files_are_read(data):
    if not (folder := data / "postcodes").is_dir():
        pytest.skip("LRP_DATA has no folder postcodes")
    rows = [
        {"zip": "M90 1QX", "country": "UK"},
        {"zip": "99553-0001", "country": "USA"},
        {"zip": 5004, "country": "CH"},
    ]
    scenario = read(rows, sorted(folder.glob("*.txt")))
    assert [row.lat for row in scenario.customers] == [53.3635, 54.143, 47.4007]
