"""The plans on disk: who may reach them, and what survives."""

import json
import os
import sqlite3
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from benchmarks.browsing import serving
from benchmarks.exports import SHIFTS, START
from duecourse.web.guard import path_with
from duecourse.web.keeping.folder import secret_of
from duecourse.web.keeping.plans import Plans
from duecourse.web.server import create_app

ORDERS = "job,duration (h),due\na,16,2027-01-04\nb,16,2027-01-05\nc,16,2027-01-06\nd,4,2027-01-08\n"
NO_SITE_DATA = """for (const name of ["localStorage", "sessionStorage", "indexedDB"])
    Object.defineProperty(window, name, { get() { throw new DOMException("blocked"); } });"""
OLD_RECORDS = """async ({ records, files }) => {
    const call = indexedDB.open("duecourse");
    call.onupgradeneeded = () => {
        const [kept, saved] = ["files", "records"].map(
            (name) => call.result.createObjectStore(name, { keyPath: "id" }));
        for (const { id, text } of files) kept.put({ id, blob: new Blob([text]), at: 1 });
        for (const record of records) saved.put(record);
    };
    await new Promise((onsuccess) => Object.assign(call, { onsuccess }));
    call.result.close();
}"""


def keeper(folder):
    app = create_app(Plans(folder), secret := secret_of(folder))
    return TestClient(app, base_url=f"http://127.0.0.1{path_with(secret)}api")


def add_plan(client, name="Week 1", orders=ORDERS):
    file = client.post("files", content=orders).json() | {"name": "orders.csv"}
    content = {"work": {"book": {"orders": file, "options": {"start": START}}}}
    return client.post("plans", json={"name": name, "content": content}), content


def remove(board, name):
    board.select(name)
    board.press("Remove")


def test_only_the_address_with_the_secret_reaches_the_plans(tmp_path):
    client = keeper(tmp_path)
    file = add_plan(client)[1]["work"]["book"]["orders"]["id"]
    for base in ("http://127.0.0.1/", "http://127.0.0.1/key/wrong/", "http://127.0.0.1/key//"):
        for route in ("plans", "plans/1", f"plans/files/{file}", "plans/1/versions/1"):
            assert client.get(f"{base}api/{route}").status_code == 403
        assert client.delete(f"{base}api/plans/1").status_code == 403
        assert client.get(f"{base}api/example").status_code == 200
    assert keeper(tmp_path).get(f"plans/files/{file}").text == ORDERS


@pytest.mark.skipif(os.name != "posix", reason="other systems have no such modes")
def test_the_files_are_private(tmp_path):
    add_plan(keeper(folder := tmp_path / "new" / "data"))
    modes = {each.name: each.stat().st_mode & 0o777 for each in (folder, *folder.iterdir())}
    assert modes == {"data": 0o700, "secret": 0o600, "plans.sqlite": 0o600}


def test_the_released_routes_store_nothing_and_a_deleted_plan_leaves_nothing(tmp_path):
    client = keeper(tmp_path)
    work = add_plan(client, orders=ORDERS.replace("a,", "Corvo,"))[1]["work"]
    work["book"]["orders"] |= client.post("files", content=ORDERS.replace("a,", "Nadir,")).json()
    assert client.post("evaluate", json=work).is_success
    stored = (tmp_path / "plans.sqlite").read_bytes
    assert b"Corvo" in stored() and b"Nadir" not in stored()
    client.delete("plans/1")
    assert b"Corvo" not in stored()


def test_a_full_disk_keeps_what_was_saved(tmp_path, monkeypatch):
    client, connect = keeper(tmp_path), sqlite3.connect
    added, content = add_plan(client)
    seen = added.json()["revision"]

    def without_room(*arguments, **options):
        link = connect(*arguments, **options)
        link.execute("PRAGMA max_page_count = 1")  # SQLite takes the present size instead
        return link

    monkeypatch.setattr(sqlite3, "connect", without_room)
    larger = {"work": content["work"] | {"sequence": ["x" * 100_000]}}
    answer = client.put("plans/1", json={"revision": seen, "content": larger})
    assert answer.status_code == 507 and "the disk is full" in answer.json()["error"]
    assert client.get("plans/1").json()["content"]["work"] == content["work"]
    monkeypatch.undo()
    assert client.put("plans/1", json={"revision": seen, "content": larger}).is_success


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:10_000],
        lambda data: b"?" * 100 + data[100:],
        lambda data: data[:-4096] + b"?" * 4096,
        lambda data: b"",
    ],
    ids=["cut off", "its head", "a page", "emptied"],
)
@pytest.mark.parametrize("is_restarted", [True, False])
def test_a_damaged_file_is_named_and_left_alone(tmp_path, damage, is_restarted):
    add_plan(client := keeper(tmp_path))
    path = tmp_path / "plans.sqlite"
    path.write_bytes(damaged := damage(path.read_bytes()))
    os.utime(path, (1, 1))  # a coarse clock may not have moved since the last write
    answer = add_plan(keeper(tmp_path) if is_restarted else client)[0]
    assert answer.status_code == 507 and f"{path} is damaged" in answer.json()["error"]
    assert path.read_bytes() == damaged


def test_a_tab_of_a_lost_database_overwrites_no_plan_of_the_new_one(tmp_path):
    client = keeper(tmp_path)
    added, content = add_plan(client)
    (tmp_path / "plans.sqlite").unlink()
    assert add_plan(client)[0].json()["id"] == 1
    stale = {"revision": added.json()["revision"], "content": content}
    assert client.put("plans/1", json=stale).status_code == 412
    assert client.get(str(client.base_url).removesuffix("/api/")).url.path.endswith("/")


def test_a_saved_database_of_format_3_opens(tmp_path):
    (tmp_path / "plans.sqlite").write_bytes(Path(__file__).with_name("plans-3.sqlite").read_bytes())
    client = keeper(tmp_path)
    (plan,) = client.get("plans").json()["plans"]
    assert [each["day"] for each in plan["versions"]] == ["2027-01-05", "2027-01-04"]
    work = client.get(f"plans/{plan['id']}").json()["content"]["work"]
    client.post("files", content=client.get(f"plans/files/{work['book']['orders']['id']}").content)
    assert client.post("evaluate", json=work).json()["sequence"] == ["b", "c", "d"]


def test_work_survives_another_browser_port_and_server(board, new_profile, tmp_path):
    board.load(ORDERS, start=START, shifts=SHIFTS)
    remove(board, "c")
    with serving(create_app(Plans(tmp_path / "data"), "other"), path_with("other")) as address:
        again = new_profile(NO_SITE_DATA)(address)
        assert again.sequence() == ["a", "b", "d"]
        again.press("Undo")
        again.select_option("#time-limit", "1")
        again.reload()
        assert again.settled().sequence() == ["a", "b", "c", "d"]
        assert json.loads(again.download("Save work").read_text())["work"]["book"]["orders"]["data"]
        again.close()


def test_a_tab_that_is_out_of_date_is_told_and_overwrites_nothing(board, open_tab):
    board.load(ORDERS, start=START)
    second, third = open_tab(board.url), open_tab(board.url)
    remove(board, "a")
    expect(board.locator("#unsaved")).to_be_hidden()
    remove(second, "b")
    expect(second.locator("#unsaved")).to_contain_text("changed in another tab")
    third.evaluate("dispatchEvent(new Event('focus'))")
    third.press("Open the latest")
    assert third.sequence() == ["b", "c", "d"]
    second.press("Keep mine as a copy")
    expect(second.locator("#plans")).to_have_text("orders, copy")
    for tab, left in ((board, "bcd"), (second, "acd")):
        tab.reload()
        assert tab.settled().sequence() == list(left)


def test_a_plan_is_reopened_as_of_an_earlier_day_renamed_and_deleted(board):
    board.load(ORDERS, start=START, shifts=SHIFTS)
    for day in (5, 6):
        board.click("#plan-from")
        board.type_in(start=f"2027-01-0{day}T06:00")
        board.press("Move on")
    board.click("#plans")
    board.press("Rename orders")
    board.type_in(**{"plan-name": "<b>Hall 2"})
    board.press("Rename")
    board.locator("dialog select").select_option("0")
    expect(board.locator("#plans")).to_have_text("<b>Hall 2 as of Tue 5 Jan")
    assert board.settled().sequence() == ["b", "c", "d"]
    board.click("#plans")
    board.press("Delete <b>Hall 2 as of Tue 5 Jan")
    board.press("Delete")
    expect(board.locator("#plans")).to_have_text("<b>Hall 2")
    assert board.sequence() == ["c", "d"]


def test_without_the_secret_the_board_works_and_says_that_it_keeps_nothing(open_tab, address):
    board = open_tab(address.partition("key/")[0])
    board.load(ORDERS, start=START)
    expect(board.locator("#unsaved")).to_contain_text("lacks the secret")
    with board.expect_download() as download:
        board.press("Save work as a file")
    assert download.value.suggested_filename == "work-2027-01-04.duecourse.json"


def test_work_that_the_last_release_left_in_the_browser_is_taken_over_once(board):
    board.evaluate(OLD_RECORDS, json.loads(Path(__file__).with_name("browser-2.json").read_text()))
    for _ in range(2):
        board.reload()
        assert board.settled().sequence() == ["b", "d"]
        assert board.read("state.plans.plans.map(({ name }) => name)") == ["second", "first"]
    board.press("Compare")
    board.press("Close")
    board.press("Undo")
    assert board.sequence() == ["b", "c", "d"]


def test_a_name_that_is_taken_is_refused(tmp_path):
    client = keeper(tmp_path)
    for name in ("One", "Two"):
        add_plan(client, name)
    answer = client.patch("plans/2", json={"name": "One"})
    assert answer.status_code == 400 and "already" in answer.json()["error"]


def test_a_deleted_plan_can_only_be_kept_as_a_copy(board, app):
    board.load(ORDERS, start=START)
    app.state.plans.delete(1)
    remove(board, "a")
    expect(board.locator("#unsaved button")).to_have_text(["Keep mine as a copy"])


def test_the_bare_address_says_that_old_work_waits(open_tab, address):
    board = open_tab(address.partition("key/")[0])
    board.evaluate(OLD_RECORDS, json.loads(Path(__file__).with_name("browser-2.json").read_text()))
    board.reload()
    expect(board.locator("#unsaved")).to_contain_text("left in this browser is safe")


def test_a_table_says_that_it_drops_the_decisions(board):
    board.load(ORDERS, start=START)
    remove(board, "a")
    board.press("Menu")
    with board.expect_download():
        board.click("[data-export=csv]")
    expect(board.locator("#message")).to_contain_text("does not keep your decisions")
