import json
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from duecourse import InputError, read
from duecourse.formats.findings import Findings
from duecourse.formats.io.files import File
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.settings import settings_text, with_settings

SAMPLE = Path(__file__).parent / "saved" / "settings-1.toml"
ORDERS = (
    'Order,Item,Qty,"Liefer ""Tag""",Plant,Priority\nA,P,8,2027-01-04,Süd,High\nB,P,1,,Nord,Low'
)


def test_settings_of_format_1_open_whole():
    options = with_settings(BookOptions(settings=SAMPLE), Findings())
    assert options.products == SAMPLE.parent / "tables" / "products.csv"
    assert tomllib.loads(settings_text(options, SAMPLE.parent)) == tomllib.loads(SAMPLE.read_text())


def test_next_week_is_one_command(cli, file, tmp_path):
    file("orders.csv", ORDERS)
    file("products.csv", "Item,Rate (pcs/h)\nP,2")
    (tmp_path / "plant").mkdir()
    options = ["--products", "products.csv", "--column", 'due=Liefer "Tag"', "--where", "Plant=Süd"]
    options += ["--weights", "High=5,Low=1", "--shifts", "Mon-Fri 06:00-08:00", "--machines", "2"]
    command = ["evaluate", "orders.csv", "--json"]
    first = cli(*command, *options, "--start", "2027-01-04", "--save-settings", "plant/plant.toml")
    again = cli(*command, "--settings", "plant/plant.toml")
    assert json.loads(first.out)["jobs"] == json.loads(again.out)["jobs"]
    assert "is the one saved in" in again.err
    later = cli(*command, "--settings", "plant/plant.toml", "--start", "2027-01-11")
    assert json.loads(later.out)["jobs"][0]["end"] == "2027-01-12T08:00:00"
    assert "Warning" not in later.err
    for option, path in (("-o", "products.csv"), ("--save-settings", "plant/plant.toml")):
        assert (
            "never overwritten" in cli(*command, "--settings", "plant/plant.toml", option, path).err
        )


def test_options_replace_settings_or_add_to_them():
    given = BookOptions(
        settings=SAMPLE,
        unit="min",
        columns={"job": "MO"},
        shifts=["L2=Mon 6-8", "2027-01-09 08:00-12:00"],
        closed="L1=2027-01-05",
        where="Plant=1",
    )
    options = with_settings(given, Findings())
    assert (options.unit, options.columns) == ("min", {"due": "Ship by", "weight": "", "job": "MO"})
    assert options.shifts == ("Mon-Fri 06:00-22:00", *given.shifts)
    assert options.closed == ("2027-01-06", "L1=2027-01-05")
    assert options.where == ("Status!=On hold", "Plant=1")


def test_uploaded_settings_open_no_files():
    findings = Findings()
    options = with_settings(BookOptions(settings=File("a.toml", SAMPLE.read_bytes())), findings)
    assert (options.products, options.setups, options.machines) == (None, None, ("L1", "L2"))
    assert "a.toml names products.csv: give --products" in map(str, findings.found)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("shift = []", "'shift' is none of"),
        ("shifts = 3", "shifts cannot be 3"),
        ("columns = 'due'", "columns cannot be"),
        ("decimal = ';'", "must be"),
        ('setups = "C:\\Users"', "not TOML"),
        ("format = 2", "later version"),
    ],
)
def test_bad_settings_are_named(text, message, file):
    with pytest.raises(InputError, match=f"plant.toml: .*{message}"):
        read(file("orders.csv", ORDERS), settings=file("plant.toml", text))


def test_a_frame_cannot_be_kept(tmp_path):
    orders = pd.DataFrame({"Order": ["A"], "Hours": [1], "Due": [1]})
    with pytest.raises(InputError, match="cannot hold a frame"):
        read(orders, machines=pd.DataFrame({"Machine": ["L"]}), save_settings=tmp_path / "a.toml")
