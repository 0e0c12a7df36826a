import contextlib
import itertools
import random
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

from duecourse import InputError
from duecourse.formats.io.files import File
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.order_book import read_order_book

ORDERS = "job,duration (h),due,family\na,1,9,Oak\nb,1,9,Ash\n"
THREE = ORDERS + "c,1,9,Elm\n"
PAINTS = "job,duration (min),due,Color,Size\na,1,9,Red,S\nb,1,9,Blue,S\nc,1,9,Blue,L\n"
RULES = "attribute,from,to,time\ncolour,*,*,30\nsize,*,*,45\ncolour,Blue,Red,60\n"


def book(orders, setups=None, **options):
    orders = File("orders.csv", orders.encode()) if isinstance(orders, str) else orders
    setups = File("setups.csv", setups.encode()) if isinstance(setups, str) else setups
    return read_order_book(orders, BookOptions(setups=setups, **options))


def matrix(orders, setups=None, **options):
    return book(orders, setups, **options).problem.setup.tolist()


def said(read):
    return "\n".join(read.notes + read.doubts)


@pytest.mark.parametrize(
    "header",
    [
        "from_product_id,to_product_id,changeover_minutes",
        "FromFamily,ToFamily,SetupTimeMin",
        "FROMSKU,TOSKU,Minutes",
        "Previous item,Next item,Cleaning (min)",
        "From setup,To setup,Time to change (min)",
        "Product i,Product j,min",
        "Vorgänger,Nachfolger,Rüstzeit [Minuten]",
        "Von Artikel,Folgeartikel,Dauer in Min.",
        "De,Vers,Durée (minutes)",
        "Famille de départ,Famille d'arrivée,Temps de changement (mn)",
        "De,A,Tiempo (minutos)",
        "Produto origem,Produto destino,Tempo de troca (minutos)",
        "Da,A,Tempo (minuti)",
        "Van,Naar,Omsteltijd (minuten)",
        "Product A,Product B,Minutes",
    ],
)
def test_a_list_under_any_reasonable_headings(header):
    assert matrix(ORDERS, f"{header}\nOak,Ash,30\nAsh,Oak,90\n") == [[0, 0.5], [1.5, 0]]


@pytest.mark.parametrize(
    "table",
    [
        "Oak,Ash,30 min\nAsh,Oak,1:30",
        "from,to,time\n,,[min]\nOak,Ash,30\nAsh,Oak,90\nTotal,,120",
        "from,to,time\nOak,Ash,30\nAsh,Oak,90\n,,120\nAll times in minutes,,",
        "from,to,time,unit\nOak,Ash,30,min\nAsh,Oak,1.5,h",
        "Valid from,To,From,Setup cost,Setup time\n2027,Ash,Oak,7,0.5\n2027,Oak,Ash,7,1.5",
        "From name,From code,To name,To code,Hours\no,Oak,a,Ash,0.5\na,Ash,o,Oak,1.5",
        "Family,Setup time (min)\nAsh,30\nOak,90",
        "min,,TO,\n,,Oak,Ash\nFROM,Oak,0,30\n,Ash,90,0",
        "min,to Oak,to Ash\nfrom Oak,0,30\nfrom Ash,90,0",
        "To \u2192 / From \u2193,Oak,Ash\nOak,9999,0.5\nAsh,1.5,9999",
        "To,Hours\nAsh,0.5\nOak,1.5",
        "Changeover,Minutes\nOak -> Ash,30\nAsh to Oak,90",
        "von Oak nach Ash,30 min\nAsh\u2192Oak,90 min",
        "Plant,From,To,Standard value,Unit\n1000,Oak,Ash,30,MIN\n1000,Ash,Oak,1.5,H",
        "from,to,minutes,active\nOak,Ash,5,no\nOak,Ash,30,yes\nAsh,Oak,90,",
        "from,to,minutes\nOak,Ash,30\n\nfrom,to,hours\nAsh,Oak,1.5",
        "min,101 Oak,102 - Ash\n101 Oak,0,30\n102 - Ash,90,0",
        "Oak,Ash\n0,0.5\n1.5,0",
        "Changeovers (min),\nAsh,Oak\n-,90\n30,-",
        ",Oak,Ash\n,0,0.5\n,1.5,0",
        "Oak,Ash\nOak,0,0.5\nAsh,1.5,0",
        "De / Para (minutos),Oak,Ash,Total\nOak,0,30,30\nAsh,90,0,90\nTotal,90,30,120",
        "From (rows) \\ To (columns),OAK,ash\noak,x,0.5\nASH,1.5,x",
        "Name,Code,Oak,Ash\nRed oak,Oak,0,30\nWhite ash,Ash,90,0\nTimes are in minutes,,,",
        "From,Oak,*\nAsh,1.5,\n*,,0.5",
    ],
)
def test_layouts_agree(table):
    assert matrix(ORDERS, table) == [[0, 0.5], [1.5, 0]]


@pytest.mark.parametrize(
    "labels", [("A", "B"), ("New", "Old"), ("S", "M"), ("1", "2"), ("No", "X")]
)
@pytest.mark.parametrize(
    "table",
    [
        "From,{0},{1}\n{0},0,7\n{1},9,0",
        "Family,{0},{1}\n{0},0,7\n{1},9,0",
        "{0},{1}\n0,7\n9,0",
        "from,to,time\n{0},{1},7\n{1},{0},9",
    ],
)
def test_labels_are_not_taken_for_headings(labels, table):
    orders = ORDERS.replace("Oak", labels[0]).replace("Ash", labels[1])
    assert matrix(orders, table.format(*labels)) == [[0, 7], [9, 0]]


def test_the_most_specific_row_wins_wherever_it_stands():
    rows = ["*,*,1", "any,Elm,6", "Oak,Elm,2", "Ash,*,4"]
    for order in itertools.permutations(rows):
        table = "\n".join(["from,to,time", *order])
        assert matrix(THREE, table) == [[0, 1, 2], [4, 0, 6], [1, 1, 0]]


def test_a_label_may_stand_for_several():
    table = 'from,to,time\n*,*,1\n"Ash, Elm",O*,5\nElm,O*,3\n*,same,0.5\nOak,Oak,2'
    assert matrix(THREE, table) == [[2, 1, 1], [5, 0.5, 1], [3, 1, 0.5]]


def test_a_label_may_be_a_range():
    orders = THREE.replace("Oak", "800").replace("Ash", "1000").replace("Elm", "1200.5")
    table = "from,to,time\n*,*,1\n<1000,>=1000,5\n1000-1300,800,3"
    assert matrix(orders, table) == [[0, 5, 5], [3, 0, 1], [3, 1, 0]]


def test_one_time_for_each_machine():
    table = "Machine,Changeover (h)\nL1,1\nL2,2"
    assert matrix(ORDERS, table, machines=["L1", "L2"]) == [[[0, 1], [1, 0]], [[0, 2], [2, 0]]]


def test_many_products_of_few_colours_make_few_families():
    rows = (f"{at},1,9,P{at % 50},C{at % 31}" for at in range(1500))
    orders = "\n".join(["job,duration,due,product,colour", *rows])
    assert len(matrix(orders, "attribute,time\ncolour,3")) == 31


def test_same_and_different():
    table = "Case,Hours\nSame family,1\nDifferent family,4"
    assert matrix(ORDERS, table) == [[1, 4], [4, 1]]


def test_a_label_that_is_spelt_otherwise_does_not_fall_to_the_wildcard_unnoticed():
    orders, table = ORDERS.replace("Oak", "Red-oak"), "from,to,time\n*,*,1\nAsh,{},7"
    assert matrix(orders, table.format("red oak")) == [[0, 1], [7, 0]]
    assert "'Red-oack', and the orders have" in book(orders, table.format("Red-oack")).doubts[0]
    assert not book(ORDERS.replace("Oak", "P-101"), table.format("P-102")).doubts


def test_half_a_grid_is_mirrored_when_it_says_so():
    grid = ",Oak,Ash,Elm\nOak,0,1,2\nAsh,,0,3\nElm,,,0"
    with pytest.raises(InputError, match="write 'symmetric' above"):
        book(THREE, grid)
    assert matrix(THREE, f"symmetric\n{grid}") == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    "table",
    [
        "Color,Red,Blue,,Size,S,L\nRed,0,3,,S,0,4\nBlue,3,0,,L,4,0",
        "Colours\n\n,Red,Blue\nRed,0,3\nBlue,3,0\n\nSizes\nfrom,to,time\n*,*,4",
        "Type of change,Time\nColour change,3\nChange of size,4",
        "From color,From size,To color,To size,Time\n*,S,*,S,3\nBlue,,Blue,,4\n*,*,*,*,7"
        "\nBlue,S,Red,S,3",
    ],
)
def test_layouts_with_two_attributes_agree(table):
    assert matrix(PAINTS, table, combine_setups="sum") == [[0, 3, 7], [3, 0, 4], [7, 4, 0]]


@pytest.mark.parametrize(
    "table",
    [
        "machine,from,to,time\n,*,*,1\nL2,Oak,Ash,3\nL2,Ash,*,4\nL1,Ash,Oak,2\nL3,*,*,9",
        "Asset,from,to,time\nL1,*,*,1\nL2,Oak,Ash,3\nL2,Ash,*,4\nL1,Ash,Oak,2",
        "from,to,L1,L2\nOak,Ash,1,3\nAsh,Oak,2,4",
        "Line,From,Oak,Ash\nL1,Oak,0,1\nL1,Ash,2,0\nL2,Oak,0,3\nL2,Ash,4,0",
        "L1,Oak,Ash\nOak,0,1\nAsh,2,0\n\nL2,Oak,Ash\nOak,0,3\nAsh,4,0\n\n"
        "L3,Oak,Ash\nOak,0,8\nAsh,8,0\n\nL4,Oak,Ash\nOak,0,9\nAsh,9,0",
    ],
)
def test_layouts_by_machine_agree(table):
    assert matrix(ORDERS, table, machines=["L1", "L2"]) == [[[0, 1], [2, 0]], [[0, 3], [4, 0]]]


def test_only_families_that_share_a_machine_need_a_time():
    orders = "job,duration,due,family,machine\na,1,9,Oak,L1\nb,1,9,Ash,L1\nc,1,9,Elm,L2"
    assert matrix(orders, "from,to,time\nOak,Ash,1\nAsh,Oak,2\nOak,Elm,x")[0][:2] == [0, 1]


def test_a_family_without_orders_is_kept_if_it_has_times():
    table = "from,to,time\nOak,Ash,1\nAsh,Oak,2\nYew,*,3\n*,Yew,4\nFir,Oak,5"
    problem = book(ORDERS, table, more_families=["Fir", "Yew", "oak", "Box"]).problem
    assert problem.family_names == ("Oak", "Ash", "Yew")
    assert problem.setup.tolist() == [[0, 1, 4], [2, 0, 4], [3, 3, 0]]
    problem = book(PAINTS, RULES, more_families=["Red / L"]).problem
    assert problem.setup[3].tolist() == [45, 45, 30, 0]


def test_a_row_without_a_time_is_doubted():
    assert "row 3 has no time" in book(ORDERS, "from,to,time\n*,*,1\nOak,Ash,n/a").doubts[0]


def test_rows_that_may_have_lapsed_are_doubted():
    assert "'Valid to'" in book(ORDERS, "from,to,time,Valid to\n*,*,1,2020-01-01").doubts[0]


def test_a_row_may_count_both_ways():
    assert matrix(ORDERS, "from,to,time,symmetric\nOak,Ash,2,yes") == [[0, 2], [2, 0]]


def test_numbers_are_families_before_they_are_orders():
    orders = "order,family,duration,due\n1,3.0,2,2\n2,03,2,4\n3,1.0,1,6"
    problem = book(orders, ",1,2,3\n1,0,4,1\n2,4,0,4\n3,2,4,0").problem
    assert (problem.family_names, problem.setup.tolist()) == (("3", "1"), [[0, 2], [1, 0]])


def test_labels_that_the_table_tells_apart_stay_apart():
    orders = ORDERS.replace("Oak", "1.1").replace("Ash", "1.10")
    assert matrix(orders, "from,to,time\n1.1,1.10,7\n1.10,1.1,9") == [[0, 7], [9, 0]]


def test_a_table_finds_the_column_that_has_its_labels():
    problem = book(PAINTS, ",Red,Blue\nRed,0,5\nBlue,7,0").problem
    assert (problem.family_names, problem.setup.tolist()) == (("Red", "Blue"), [[0, 5], [7, 0]])


@pytest.mark.parametrize(
    ("combination", "expected"),
    [
        ("max", [[0, 30, 45], [60, 0, 45], [60, 45, 0]]),
        ("sum", [[0, 30, 75], [60, 0, 45], [105, 45, 0]]),
    ],
)
def test_rules_by_attribute(combination, expected):
    read = book(PAINTS, RULES, combine_setups=combination)
    assert read.problem.family_names == ("Red / S", "Blue / S", "Blue / L")
    assert (read.problem.setup.tolist(), read.doubts) == (expected, ())


def test_the_longest_is_taken_with_a_warning():
    read = book(PAINTS, "attribute,time\nColor,30\nSize,45")
    assert read.problem.setup[0].tolist() == [0, 30, 45]
    assert "--combine-setups" in read.doubts[0]


@pytest.mark.parametrize("current", ["Blue / L", "size=L, colour=blue", "L,Blue", "c"])
def test_the_current_family_has_a_label_for_each_attribute(current):
    read = book(PAINTS, RULES, combine_setups="sum", initial_family=current)
    assert read.problem.initial_setup.tolist() == [105, 45, 0]


def test_a_default_is_paid_once_however_many_attributes_lack_a_rule():
    rules = "attribute,from,to,time\ncolor,Blue,Red,60\nsize,L,S,5"
    assert matrix(PAINTS, rules, default_setup=7, combine_setups="sum")[0] == [0, 7, 7]


def test_a_row_for_the_dummy_job():
    problem = book("job,duration,due\n1,1,9\n2,1,9", ",1,2\n0,3,4\n1,0,1\n2,2,0").problem
    assert problem.initial_setup.tolist() == [3, 4]


def test_a_row_for_the_start():
    problem = book(ORDERS, ",Oak,Ash\nStart,3,4\nOak,0,1\nAsh,2,0").problem
    assert problem.initial_setup.tolist() == [3, 4]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("from,to,time\nP1,P2,1", {"default_setup": 1}, "is about P1, P2, but the orders have Oak"),
        ("from,to,time\nOak,Ash,1\nOak,Ash,2", {}, "row 3.*twice"),
        ("from,to,time\n,Ash,1", {}, r"write \* for any"),
        ("from,to,cost (EUR)\n*,*,1", {}, "money"),
        ("Setup cost,Oak,Ash\nOak,0,1\nAsh,1,0", {}, "costs"),
        ("from,to,time (perc)\n*,*,1", {}, "'perc' is no unit"),
        ("from,to,time,unit\n*,*,1,shifts", {}, "'shifts' is not"),
        ("from,to,time (min)\n*,*,1", {"setup_unit": "h"}, "said to be in h"),
        ("from,to,setup time,cleaning time\n*,*,1,2", {}, "could each be"),
        ("Nach \\ Von,Oak,Ash\nOak,0,1\nAsh,2,0", {}, "rows must be from"),
        (",From,\nTo,Oak,Ash\nOak,0,1\nAsh,2,0", {}, "rows must be from"),
        (",,FROM,\n,,Oak,Ash\nTO,Oak,0,1\n,Ash,2,0", {}, "rows must be from"),
        ("From \u2192 / To \u2193,Oak,Ash\nOak,0,1\nAsh,2,0", {}, "rows must be from"),
        ("Rows: next product\n,Oak,Ash\nOak,0,1\nAsh,2,0", {}, "rows must be from"),
        (",from Oak,from Ash\nOak,0,1\nAsh,2,0", {}, "rows must be from"),
        (",Oak,Ashh\nOak,0,1\nAshh,2,0", {}, "'Ashh', and the orders have 'Ash'"),
        ("0,1\n2,0", {}, "no labels"),
        ("attribute,time\nwidth,5", {}, "no column 'width'"),
        ("machine,from,to,time\nL1,*,*,1\nL2,*,*,2", {}, "about the machines L1, L2"),
        ("from,to,time\nOak,Ash,1\nAsh,Oak,1", {"initial_family": "Yew"}, "'Yew' is not in"),
    ],
)
def test_what_cannot_be_planned_is_refused_by_name(table, options, message):
    with pytest.raises(InputError, match=message):
        book(ORDERS, table, **options)


@pytest.mark.parametrize(
    "table",
    [
        ",Oak,Ash\nOak,0,X\nAsh,1,0",
        "von,nach,zeit\n*,*,1\nOak,*,verboten",
        "from,to,time,allowed\nOak,Ash,1,no\nAsh,Oak,1,yes",
    ],
)
def test_a_changeover_may_be_forbidden(table):
    read = book(ORDERS, table)
    assert read.problem.setup.tolist() == [[0, np.inf], [1, 0]]
    assert "Forbidden by setups.csv: the changeover from Oak to Ash" in read.notices


def test_what_is_not_used_is_named():
    table = "from,to,time,Checked by\nOak,Ash,1,Kim\nYew,Oak,forbidden,\nTotal,,1,"
    text = said(book(ORDERS, table, default_setup=2))
    for part in ("column 'Checked by'", "row 4, a total", "for Yew", "2 h is used from Ash to Oak"):
        assert part in text


def test_every_unit_is_stated():
    assert "30 h for each change of family" in said(book(ORDERS, default_setup=30))
    assert "in min, from setups.csv" in said(book(ORDERS, "from,to,minutes\n*,*,30"))
    assert "--setup-unit" in book(ORDERS, "from,to,time\n*,*,30").doubts[0]


@pytest.mark.parametrize("labels", [["Oak", "Ash"], [10, 20], [1, 2], [0, 1], [2.0, 1.0]])
def test_frames(labels):
    orders = pd.DataFrame({"job": ["a", "b"], "duration": 1, "due": 9, "family": labels})
    pairs = pd.DataFrame({"from": labels, "to": labels[::-1], "time": [7, 9]})
    grid = pd.DataFrame([[0, 7], [9, 0]], labels, labels)
    for table in (
        pairs,
        pairs.set_index(["from", "to"]),
        pairs.set_index(["from", "to"])["time"],
        pairs.pivot(index="from", columns="to", values="time"),
        pairs.pivot(index="from", columns="to"),
        grid,
        grid.reset_index(drop=True),
        grid.replace(0, np.inf),
    ):
        assert matrix(orders, table) == [[0, 7], [9, 0]]


def test_a_named_index_of_numbers_names_the_orders():
    orders = pd.DataFrame({"duration": 1, "due": 9}, pd.RangeIndex(1, 4, name="job"))
    assert book(orders).problem.names == ("1", "2", "3")


def workbook(path, sheets, hidden=()):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, text in sheets.items():
        sheet = made.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for line in text.splitlines():
            sheet.append(line.split(","))
    made.save(path)
    return path


def test_a_sheet_for_each_attribute(tmp_path):
    sheets = {"Color": ",Red,Blue\nRed,0,5\nBlue,7,0", "Size": "from,to,time\n*,*,1"}
    path = workbook(tmp_path / "setups.xlsx", sheets)
    assert matrix(PAINTS, path, combine_setups="sum") == [[0, 5, 6], [7, 0, 1], [8, 1, 0]]


def test_hidden_and_foreign_sheets_are_named_and_do_no_harm(tmp_path):
    sheets = {
        "Week 2": ORDERS,
        "Orders": THREE,
        "Rüstzeiten": "von,nach,zeit\n*,*,1",
        "Setups old": "from,to,time\n*,*,99",
        "Setup": "key,value\ncompany,Acme",
        "Calendar": "name,default\nPlant,0",
        "Shifts": "Shift,Start,End\nEarly,6,14",
        "Settings": "Initial family,Ash",
    }
    read = book(workbook(tmp_path / "book.xlsx", sheets, hidden=("Orders", "Setups old")))
    assert read.problem.setup.tolist() == [[0, 1], [1, 0]]
    assert read.problem.initial_setup.tolist() == [1, 0]
    for part in ("'Orders', 'Setups old' are hidden", "'Calendar', 'Shifts' are", "sheet Setup:"):
        assert part in said(read)


def written(times, labels, chance):
    """The table in a random layout, language, unit and order."""
    unit, factor = chance.choice([("min", 60), ("Minuten", 60), ("heures", 1), ("segundos", 3600)])
    order = chance.sample(range(len(labels)), len(labels))
    spelt = [chance.choice([str, str.upper])(label) for label in labels]
    cell = {(a, b): f"{times[a][b] * factor:g}" for a in order for b in order}
    source, target = chance.choice([("From", "To"), ("Von", "Nach"), ("Origen", "Destino")])
    layout = chance.choice(["list", "grid", "bare"])
    if layout == "list":
        rows = [[source, target, f"Time ({unit})", "Remark"]]
        rows += [[spelt[a], spelt[b], text, "ok"] for (a, b), text in cell.items()]
        columns = chance.sample(range(4), 4)
        rows = [[row[at] for at in columns] for row in rows]
    else:
        rows = [[f"{source} / {target}", *(spelt[b] for b in order)]]
        rows += [[spelt[a], *(cell[a, b] for b in order)] for a in order]
        rows = [row[layout == "bare" :] for row in rows]
        rows.insert(0, [f"Changeovers in {unit}"] + [""] * (len(rows[0]) - 1))
    return "\n".join(map(chance.choice(",;\t").join, rows))


def random_case(seed):
    chance = random.Random(seed)
    pool = chance.choice([["Oak", "Ash", "Elm", "Red fir", "Yew"], "ABCDE", "12345", "01248"])
    labels = chance.sample(list(pool), chance.randint(2, 5))
    times = [[chance.randint(1, 5) * (a != b) for b in labels] for a in labels]
    orders = "job,duration (h),due,family\n" + "".join(f"o{at},1,9,{at}\n" for at in labels)
    return chance, orders, times, written(times, labels, chance)


def test_any_spelling_reads_back_equal():
    for seed in range(300):
        _, orders, times, table = random_case(seed)
        assert matrix(orders, table) == times, table


def test_a_damaged_table_raises_nothing_but_input_errors():
    for seed in range(500):
        chance, orders, _, table = random_case(seed)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(table) + 1)
            junk = chance.choice(["", ",", "\n", "*", "x", "-1", "Total", "1e999", "machine", "to"])
            table = table[:at] + junk + table[at + chance.choice([0, 1, 5, 40]) :]
        with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
            assert np.min(matrix(orders, table, default_setup=chance.choice([None, 1]))) >= 0
