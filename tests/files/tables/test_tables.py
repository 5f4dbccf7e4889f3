import re
from dataclasses import replace
from pathlib import Path

import pytest

from lrp_deap import InputError, read_scenario
from tests.files.samples import CLEAN, CUSTOMERS, DEPOTS, read_sample, write_sample

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEADER, BODY = CUSTOMERS.split("\n", 1)
GERMAN = CUSTOMERS.replace(",", ";").replace(".", ",")
WIDE = "id,lat,lon,service_minutes,{},{}\n007,53.8,-1.76,30,1200,1500\nNA,53.99,-1.54,15,12.5,\n"
WIDE += "Café Müller,54.14,-0.8,0,300,\n"

SAME = {
    "clean": CUSTOMERS,
    **{name: CUSTOMERS.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    **{name: CUSTOMERS.encode(name) for name in ("cp1252", "mac_roman", "cp850")},
    "windows lines": CUSTOMERS.replace("\n", "\r\n"),
    "mac lines": CUSTOMERS.replace("\n", "\r").strip(),
    "tabs": CUSTOMERS.replace(",", "\t"),
    "semicolons": CUSTOMERS.replace(",", ";"),
    "sep line": "sep=;\n" + CUSTOMERS.replace(",", ";"),
    "decimal commas": GERMAN,
    "thousands with points": GERMAN.replace("1200", "1.200").replace("1500", "1.500,00"),
    "thousands with commas": CUSTOMERS.replace("1200", '"1,200"'),
    "thousands with spaces": GERMAN.replace("1200", "1\xa0200").replace("1500", "1'500"),
    "title": "Customers, as of May\n\n" + CUSTOMERS,
    "blank rows": CUSTOMERS.replace("\n", "\n,,,,,\n\n"),
    "blank columns": re.sub(r"(?m)^(?=.)", ",", CUSTOMERS.replace(",", ",,")),
    "spaces": CUSTOMERS.replace(",", " , "),
    "capitals": HEADER.upper() + "\n" + BODY,
    "synonyms": "Customer ID,Latitude,LNG,Demand (kg),Service time [min],Month\n" + BODY,
    "hours": HEADER.replace("_minutes", " (hours)") + "\n" + BODY.replace(",30,", ",0.5,").replace(",15,", ",0.25,"),
    "clock": CUSTOMERS.replace(",30,", ",00:30:00,"),
    "compass": CUSTOMERS.replace("53.8,-1.76", "53.8°N,1.76° W"),
    "total": CUSTOMERS + "Total,,,3012.5,,\n",
    "no-break space": CUSTOMERS.replace("é M", "é\xa0M"),
    "wide with dashes": WIDE.format("demand_1", "demand_2").replace(",\n", ",-\n"),
    "stale total": CUSTOMERS + "Total,,,7,,\n",
    "header again": CUSTOMERS.replace("\nNA", f"\n{HEADER}\nNA"),
    "by customer": "\n".join([HEADER, *(BODY.splitlines()[k] for k in (3, 0, 1, 2))]),
    "wide": WIDE.format("demand_1", "demand_2"),
    "wide with units": WIDE.format("Demand 1 (kg)", "Demand 2 (kg)"),
    "wide in brackets": WIDE.format("Demand (1)", "Demand (2)"),
    "wide with a row of units": WIDE.format("1", "2").replace("\n", "\n,-,-,-,kg,kg\n", 1),
    "dashes for units": f"{HEADER}\n,-,-,-,-,\n{BODY}",
    "pasted from a chat": f"```csv\n{CUSTOMERS}```\n",
    "wide and bare": WIDE.format("1", "2"),
}  # fmt: skip


@pytest.mark.parametrize("form", SAME)
def test_a_file_as_people_save_it_gives_the_clean_scenario(form):
    assert read_sample(SAME[form]) == CLEAN


@pytest.mark.parametrize(
    ("yes", "no"), [("Y", "N"), ("TRUE", "false"), ("1", "0"), ("x", ""), ("ja", "nein")]
)
def test_yes_and_no(yes, no):
    assert read_sample(depots=DEPOTS.replace("yes", yes).replace("no\n", no + "\n")) == CLEAN


@pytest.mark.parametrize(
    ("name", "page"),
    [("Łódź Śląska", "cp1250"), ("Москва Северная", "cp1251"), ("São João", "cp1252")],
)
def test_a_guessed_code_page_is_announced(name, page):
    with pytest.warns(UserWarning, match="setting encoding"):
        scenario = read_sample(CUSTOMERS.replace("Café Müller", name).encode(page))
    assert scenario.customers[2].id == name


def test_the_code_page_can_be_set():
    text = CUSTOMERS.replace("Café Müller", "Plzeň").encode("cp1250")
    assert read_sample(text, settings='encoding = "cp1250"').customers[2].id == "Plzeň"


def test_an_ambiguous_number_names_the_setting_that_settles_it():
    places = {"customers": "id;x;y;demand\na;1;2;1,200\n", "depots": "id,x,y\nD,0,0\n"}
    with pytest.raises(InputError, match=r'"1,200" is ambiguous.*setting decimal'):
        read_sample(**places)
    for mark, demand in ((",", 1.2), (".", 1200)):
        assert read_sample(**places, settings=f'decimal = "{mark}"').customers[0].demand == demand


def test_metres_become_km():
    scenario = read_sample("id,X (m),y_metres,demand\na,1500,250,1\n", "id,x,y\nD,0,0\n")
    assert (scenario.customers[0].x, scenario.customers[0].y) == (1.5, 0.25)


def test_periods_by_month_and_without_customers():
    header, *rows = WIDE.format("Jan", "Feb").splitlines()
    scenario = read_sample("\n".join([header + ",Mar", *(row + "," for row in rows)]))
    assert scenario.periods == ("Jan", "Feb", "Mar")
    assert [len(scenario.customers_in(period)) for period in scenario.periods] == [3, 1, 0]
    expected = replace(CLEAN, periods="123")
    assert (
        read_sample(CUSTOMERS + ",,,,,3\n")
        == read_sample(settings="periods = [1, 2, 3]")
        == expected
    )


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"customers": CUSTOMERS.replace("12.5", "-1")}, r'customers.csv, row 3 \(id "NA"\), column "demand": -1 is negative'),
        ({"customers": CUSTOMERS.replace("12.5", "")}, r'row 3 \(id "NA"\), column "demand": is missing'),
        ({"customers": CUSTOMERS.replace("12.5", "nan")}, r'"nan" is not a number'),
        ({"customers": CUSTOMERS.replace("12.5", "12,5")}, r"row 3: has more cells"),
        ({"customers": CUSTOMERS.replace("NA", "007")}, r"row 3.*duplicate id.*row 2"),
        ({"customers": CUSTOMERS.replace("NA", '"NA')}, r"never closed"),
        ({"customers": CUSTOMERS[:-7]}, r"cut off"),
        ({"customers": CUSTOMERS.replace("demand", "stuff")}, r'"demand" is missing'),
        ({"customers": CUSTOMERS.replace("_minutes", " (days)")}, r'unit "days" is unknown'),
        ({"customers": CUSTOMERS.replace("period", "Qty").replace("demand", "Weight")}, r"both give demand"),
        ({"customers": CUSTOMERS.replace("demand", "demand (t)"), "depots": DEPOTS.replace("capacity", "capacity (kg)")}, r"Use one unit"),
        ({"customers": CUSTOMERS.encode().replace(b"NA", b"N\xe9")}, r"line 3: not valid UTF-8"),
        ({"customers": CUSTOMERS.replace(",1\n", ",may\n").replace(",2\n", ",May\n")}, r'"may" and "May" alike'),
        ({"customers": WIDE.format("January", "Febuary")}, r'Did you mean "february"'),
        ({"customers": CUSTOMERS.replace(",30,", ",0:30,")}, r"h:mm or mm:ss"),
        ({"customers": ""}, r"empty"),
        ({"depots": DEPOTS.replace("yes", "perhaps")}, r'"perhaps" is not yes or no'),
        ({"vehicle": "capacty = 5"}, r'"vehicle.capacty". Did you mean "vehicle.capacity"'),
        ({"vehicle": "capacity = 5\ndetour = 2"}, r"belongs above \[vehicle\]"),
        ({"vehicle": ""}, r"vehicle.capacity: is missing"),
        ({"settings": "count = 3"}, r'Did you mean "vehicle.count"'),
        ({"settings": "format = 5"}, r"newer"),
        ({"settings": "periods = [1]"}, r'"2" is not listed in periods'),
    ],
)  # fmt: skip
def test_the_place_and_the_cause_are_named(parts, message):
    with pytest.raises(InputError, match=message):
        read_sample(**parts)


def test_problems_are_reported_together_up_to_a_limit():
    with pytest.raises(InputError) as caught:
        read_sample(
            CUSTOMERS.replace("12.5", "x").replace("300", "-3"),
            DEPOTS.replace("South", "North"),
            "detor = 1",
        )
    assert len(caught.value.problems) == 4
    with pytest.raises(InputError) as caught:
        read_sample(HEADER + "\na,1,1,x,0,1" * 500)
    assert len(caught.value.problems) == 20


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("53.99,-1.54", "-1.54,53.99", r'"NA".*swapped'),
        ("53.99,-1.54", "0,0", r'"NA".*missing position'),
        ("53.99,-1.54", "43.99,-1.54", r'"NA".*km from the middle'),
        (
            "service_minutes",
            "servce_minutes",
            r'ignored the columns "servce_minutes". Did you mean',
        ),
    ],
)
def test_likely_slips_get_a_warning(old, new, message):
    with pytest.warns(UserWarning, match=message):
        read_sample(CUSTOMERS.replace(old, new))


@pytest.mark.filterwarnings("error")
def test_a_clean_file_gets_no_warning():
    assert read_scenario(write_sample()) == CLEAN


def test_a_misspelt_key_in_an_inline_row_is_an_error():
    Path("s.toml").write_text(
        'depots = [{id = "D", x = 0, y = 0, capcity = 5}]\n'
        "customers = [{id = 1, x = 0, y = 0, demand = 1}]\nvehicle.capacity = 1\n"
    )
    with pytest.raises(InputError, match='row 1: unknown key "capcity". Did you mean "capacity"'):
        read_scenario("s.toml")


def test_a_customer_may_be_named_total():
    assert read_sample(CUSTOMERS.replace("NA", "Total")).customers[1].id == "Total"


PLACE_NAMES = {
    "gbk": "北京朝阳店 上海浦东仓库 广州天河 深圳南山超市 成都武侯 杭州西湖门店 南京鼓楼 武汉 重庆渝中 天津和平",
    "big5": "台北信義店 高雄左營倉庫 台中西屯 新竹東區超市 桃園中壢 台南安平門市 基隆仁愛 嘉義 花蓮吉安 宜蘭羅東",
    "cp932": "東京新宿店 大阪梅田倉庫 名古屋栄 札幌センター 福岡天神 横浜みなと 京都四条 神戸 仙台青葉 広島中央",
    "euc_jp": "東京新宿店 大阪梅田センター 名古屋さかえ 札幌スーパー 福岡ストア 横浜みなと 京都ほんてん 神戸マート",
    "cp949": "서울강남점 부산해운대창고 대구수성 인천송도마트 광주서구 대전유성지점 울산남구 수원 제주시 창원성산",
    "cp1251": "Москва Казань Тверь Самара Омск Пермь Тула Курск Сочи Уфа",
    "cp1253": "Αθήνα Πάτρα Λάρισα Βόλος Χανιά Ρόδος Καβάλα Σέρρες",
}


@pytest.mark.parametrize("page", PLACE_NAMES)
@pytest.mark.parametrize("rows", [slice(None), slice(4), slice(4, None)])
def test_east_asian_code_pages_and_other_alphabets_are_guessed_right(page, rows):
    names = PLACE_NAMES[page].split()[rows]
    text = "id,lat,lon,demand\n" + "".join(f"{name},54,-1,300\n" for name in names)
    assert [customer.id for customer in read_sample(text.encode(page)).customers] == names
