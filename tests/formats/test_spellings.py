"""Seeded properties: a book in any spelling reads back equal, and a damaged one is only refused."""

import csv
import io
import warnings
from contextlib import suppress
from datetime import date, datetime, timedelta
from random import Random

import numpy as np
import pytest
import xlsxwriter

from duecourse import InputError
from duecourse.formats.io.files import File
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.order_book import read_order_book
from duecourse.formats.reading import read_all
from duecourse.model.calendar import UNIT_SECONDS
from tests.formats.books import START

ROLES = ("job", "family", "duration", "quantity", "cycle", "setup", "due", "machine", "status")
# For each language: the headings of those roles; hours, minutes, open and finished; and March.
LANGUAGES = [
    "Order,Family,Duration,Quantity,Cycle time,Setup time,Due date,Machine,Status,"
    "hours,min,Open,Completed,March",
    "Auftrag,Rüstgruppe,Dauer,Menge,Stückzeit,Rüstzeit,Liefertermin,Arbeitsplatz,Status,"
    "Std,Minuten,Offen,Erledigt,März",
    "Ordre de fabrication,Famille,Durée,Quantité,Temps de cycle,Temps de réglage,Échéance,Machine,"
    "Statut,heures,minutes,Lancé,Terminé,mars",
    "Orden,Familia,Duración,Cantidad,Tiempo de ciclo,Tiempo de preparación,Fecha de entrega,"
    "Máquina,Estado,horas,minutos,Pendiente,Terminada,marzo",
    "Ordem,Família,Duração,Quantidade,Tempo de ciclo,Tempo de setup,Prazo,Máquina,Situação,"
    "horas,minutos,Liberada,Concluída,março",
    "Ordine,Famiglia,Durata,Quantità,Tempo ciclo,Attrezzaggio,Data consegna,Macchina,Stato,"
    "ore,minuti,Aperto,Completato,marzo",
    "Productieorder,Familie,Duur,Aantal,Cyclustijd,Omsteltijd,Leverdatum,Machine,Status,"
    "uren,minuten,Vrijgegeven,Gereed,maart",
]


def orders_of(random):
    """Minutes and days of March. The first order shows which of day and month comes first."""
    return [
        {
            "job": f"MO-{number:03}",
            "family": random.choice(["Crème", "Red", "12"]),
            "quantity": (quantity := random.choice([30, 150, 1200])),
            "duration": quantity * random.choice([0.5, 1.5, 2]),
            "setup": random.choice([15, 30, 90]),
            "due": random.randint(1 if number else 13, 28),
            "machine": f"Line {1 + number % 2}",
            "status": number > 1 and random.random() < 0.3,
        }
        for number in range(random.randint(3, 9))
    ]


def rows_of(orders, random, mark):
    """`mark` is the decimal mark, or None for a workbook's own numbers and dates."""
    *headings, hours, minutes, waiting, finished, march = random.choice(LANGUAGES).split(",")
    names = dict(zip(ROLES, headings, strict=True))
    bracket = random.choice(["{} ({})", "{} [{}]"]).format

    def number(value):
        return f"{value:g}".replace(".", mark) if mark else value

    def timed(role):
        return random.choice(
            [
                (bracket(names[role], hours), lambda order: number(order[role] / 60)),
                (bracket(names[role], minutes), lambda order: number(order[role])),
                (names[role], lambda order: f"{order[role]:g} {minutes}"),
                (names[role], lambda order: "{:.0f}:{:02.0f}".format(*divmod(order[role], 60))),
            ]
        )

    days = ["2027-03-{:02}", "{}.3.2027", "{:02}/03/2027", "3/{}/2027", f"{{}} {march} 2027"]
    day = random.choice(days).format if mark else lambda number: date(2027, 3, number)
    columns = [(names[role], lambda order, role=role: order[role]) for role in ROLES[:2]]
    columns += [
        timed("setup"),
        (names["due"], lambda order: day(order["due"])),
        (names["machine"], lambda order: order["machine"]),
        (names["status"], lambda order: finished if order["status"] else waiting),
        (names["quantity"], lambda order: number(order["quantity"])),
        random.choice([timed("duration"), (bracket(names["cycle"], minutes), per_piece(number))]),
    ]
    random.shuffle(columns)
    case = random.choice([str, str.upper, str.lower])
    rows = [[cell(order) for _, cell in columns] for order in orders]
    rows.insert(random.randrange(len(rows)), [])
    rows.append(random.choice([[], rows[-1]]))
    return [*random.choice([[], [["Week 9"], []]]), [case(name) for name, _ in columns], *rows]


def per_piece(number):
    return lambda order: number(order["duration"] / order["quantity"])


def spelt(orders, random):
    if random.random() < 0.2:
        data = io.BytesIO()
        with xlsxwriter.Workbook(data, {"default_date_format": "d mmm yy"}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows_of(orders, random, None)):
                sheet.write_row(number, 0, row)
        return File("orders.xlsx", data.getvalue())
    delimiter, mark = random.choice([",.", ";,", "\t.", "\t,", "|."])
    text, quoting = io.StringIO(), random.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows_of(orders, random, mark))
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return File("orders.csv", text.getvalue().encode(encoding))


@pytest.mark.parametrize("seed", range(8))
def test_any_spelling_reads_back_equal(seed):
    random = Random(seed)
    for _ in range(15):
        orders = orders_of(random)
        problem = read_order_book(spelt(orders, random), BookOptions(start=START)).problem
        minutes = UNIT_SECONDS[problem.calendar.unit] / 60
        assert [
            {
                "job": problem.names[job],
                "family": problem.family_names[problem.family[job]],
                "duration": round(problem.processing[job].min() * minutes, 6),
                "setup": round(problem.own_setup[job] * minutes, 6),
                "due": (problem.due_dates[job] - datetime(2027, 3, 1)) / timedelta(days=1),
                "machine": problem.machines[np.argmin(problem.processing[job])],
            }
            for job in range(len(problem))
        ] == [
            {role: order[role] for role in order if role not in ("quantity", "status")}
            for order in orders
            if not order["status"]
        ]


TABLES = {
    "orders": "Order,Product,Qty,UoM,Hours,Setup (min),Due,Release,Priority,Status,Remaining,"
    "Machine,After,Pinned\nA,P,10,kg,,5,2027-01-05,,High,Running,0.5,L1,,1\n"
    "B,Q,20,kg,2,,2027-01-06 12:00,2027-01-05,Low,Open,,L1;L2,A,\nC,P,5,t,,5,,,Low,Done,,,,",
    "products": "Product,Family,Machine,Rate (kg/h),Hue\nP,F,L1,5,red\nP,F,L2,4,red\nQ,G,,1,blue",
    "machines": "Machine,Speed,Families,Shifts,Closed,Current family,Free from\n"
    "L1,1,,Mon-Fri 6-14,2027-01-06,F,2027-01-04 08:00\nL2,50%,F;G,,,G,",
    "setups": "From,To,Time (min)\nF,G,30\nG,F,60",
}
JUNK = [
    *["", "-", "0", "-1", "1e999", "9" * 30, "1e11", "nan", "1,5", "²", "٣", "1:99", "*", "x", "%"],
    *[
        "0001-01-01",
        "9999-12-31",
        "2027-02-30",
        "2027-01-05T00:00+23:59",
        "KW 99/2027",
        "1 d",
        "1/0",
    ],
    *[
        "Order",
        "Hours",
        "Machine",
        "Total",
        "Done",
        "L2",
        "A",
        "P",
        "Rate",
        "(",
        '"',
        "=",
        ";",
        "\n",
    ],
]


def damaged(text, random):
    rows = [line.split(",") for line in text.splitlines()]
    for _ in range(random.randint(1, 3)):
        row = random.choice(rows)
        column, harm = random.randrange(len(row) or 1), random.random()
        if harm < 0.7:
            row[column : column + 1] = [random.choice(JUNK)]
        elif harm < 0.8:
            del row[column:]
        elif harm < 0.9:
            rows = [each[:column] + each[column + 1 :] for each in rows]
        else:
            rows.insert(random.randrange(len(rows)), list(row))
    return "\n".join(map(",".join, rows))


def read_damaged(random):
    texts, name = dict(TABLES), random.choice([*TABLES, "orders"])
    texts[name] = damaged(texts[name], random)
    files = {name: File(f"{name}.csv", text.encode()) for name, text in texts.items()}
    orders = files.pop("orders")
    files = {name: file for name, file in files.items() if random.random() < 0.9}
    start = START if random.random() < 0.9 else None
    return read_all(orders, None, BookOptions(start=start, weights="High=5,Low=1", **files))


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_book_raises_input_error_and_nothing_else(seed):
    random, survivors = Random(seed), 0
    for _ in range(60):
        with suppress(InputError), warnings.catch_warnings(action="error", category=RuntimeWarning):
            survivors += len(read_damaged(random).problems)
    assert 0 < survivors < 60


def test_a_file_that_is_cut_or_garbled_raises_input_error_and_nothing_else():
    random, refused = Random(0), 0
    for _ in range(80):
        file = spelt(orders_of(random), random)
        cut = random.randrange(len(file.data))
        data = file.data[:cut] + random.randbytes(2) + file.data[cut + random.choice([1, 10**6]) :]
        try:
            read_all(File(file.name, data), None, BookOptions(start=START))
        except InputError:
            refused += 1
    assert refused > 20
