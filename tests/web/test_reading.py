"""The dialog of the data: every question has a button, and an answer is kept."""

import tomllib
from base64 import b64encode

from playwright.sync_api import expect

LINES = 'Order,Hours,Due,Gép,Priority\nA,1,1,"12"" line",1\nB,1,1,"12"" line",2\n'
LINES += "C,1,1,Saw,1\nD,1,1,Saw,2"


def give(board, role, text):
    path = board.folder / f"{role}.csv"
    path.write_text(text, "utf-8")
    board.give("orders-file" if role == "orders" else f"{role}-upload", path)


def test_each_doubt_is_answered_by_a_button(board):
    give(board, "orders", LINES)
    doubts = board.locator("#findings .notice.doubt")
    expect(doubts).to_have_count(2)
    board.press("Machine is “Gép”")
    board.press("It is right as it is")
    expect(doubts).to_have_count(0)
    settings = tomllib.loads(board.download("Save these settings").read_text("utf-8"))
    assert settings["tables"]["orders"]["columns"]["Gép"] == "machine"
    assert settings["accepted"] == ["priority:Priority"]
    board.type_in(machines="Saw,Kiln")
    board.press("Its orders are not to be planned")
    expect(board.locator("#findings .notice.fine")).to_contain_text("2 orders")


def test_roles_of_another_table_a_formula_and_costs(board):
    give(board, "orders", "Order,Qty,Width,Family,Due\nA,600,9,Oak,1\nB,300,14,Ash,9")
    give(board, "machines", "Machine,Flow,Widest\nN,300,10\nW,100,16")
    board.get_by_label("Role of Flow in machines.csv").select_option("rate")
    board.settled()
    board.press("Write a formula for Fits…")
    formula = board.get_by_label("Formula", exact=True)
    expect(formula).to_have_value("[HEADING] <= [machines.Widest]")
    formula.fill("[Width] <= [machines.Widest]")
    board.press("Set formula")
    expect(board.locator("#findings")).to_contain_text("3 on W")
    board.type_in(late_fee="50")
    board.press("Open the board")
    expect(board.figure()).to_have_text("51")


def test_the_api_words_a_fix_without_flags(client):
    data = b64encode(b"Order,Hours,Due\nA,1,03/04/2027").decode()
    book = {"orders": {"name": "o.csv", "data": data}, "options": {"start": "2027-01-04"}}
    reading = client.post("/api/inspect", json=book).json()
    assert "--" not in reading["error"] + reading["sheets"][0]["bad_cells"][0]["cause"]
    assert [(fix["option"], fix["value"]) for fix in reading["fixes"]] == [
        ("date_order", "dmy"),
        ("date_order", "mdy"),
    ]
