"""The whole path, in a real browser."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = os.environ.get("DUECOURSE_CHROMIUM") or shutil.which("chromium")
pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="needs chromium on PATH, or DUECOURSE_CHROMIUM"
)
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "duecourse", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        yield re.search(r"http://\S+", server.stderr.readline())[0]
        server.terminate()


@pytest.fixture
def open_tab(address):
    errors = []
    with sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=CHROMIUM).new_context()

        def open_one():
            page = context.new_page()
            page.on("pageerror", errors.append)
            page.on(
                "request", lambda r: r.url.startswith((address, "blob:")) or errors.append(r.url)
            )
            page.goto(address)
            return page

        yield open_one
    assert errors == []


def figure(page, name="cost"):
    return page.locator(f"[data-figure={name}]")


def order_at(page, place):
    return page.locator(f"#jobs tbody tr:nth-child({place}) td:nth-child(2)")


def downloaded(page, button, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def test_solve_stop_reload_and_take_away(open_tab, tmp_path):
    page, other = open_tab(), open_tab()
    page.click("#example")
    expect(figure(page, "saving")).to_have_text("the same")
    page.select_option("#time-limit", "300")
    page.click("#solve")
    expect(figure(page, "saving")).to_contain_text(re.compile(r"9\d\.\d% less"))
    page.reload()
    page.click("#stop")
    expect(page.locator("#solve")).to_be_enabled()
    expect(figure(page, "saving")).to_contain_text(re.compile(r"9\d\.\d% less"))
    cost, first = figure(page).inner_text(), order_at(page, 1).inner_text()

    other.reload()
    expect(other.locator("#plan")).to_be_hidden()
    assert openpyxl.load_workbook(downloaded(page, "XLSX", tmp_path))["Plan"]["A2"].value == first
    assert downloaded(page, "CSV", tmp_path).read_text().splitlines()[1].startswith(first)
    assert "Convergence" in downloaded(page, "Report", tmp_path).read_text(encoding="utf-8")
    other.set_input_files("#work-file", downloaded(page, "Save work", tmp_path))
    expect(figure(other)).to_have_text(cost)


def test_correct_the_reading_then_adjust_by_keyboard(open_tab, file):
    page, name = open_tab(), "<img src=x onerror=alert(1)>"
    orders = (
        f"Order,Duration,Ship by\n{name},4,01/04/2027 10:00\nb,2,01/04/2027 08:00\nc,1,01/05/2027\n"
    )
    page.set_input_files("#orders-file", file("orders.csv", orders.replace(",1,", ",one,")))
    page.get_by_label("Due column").select_option("Ship by")
    expect(page.locator("#book-error")).to_contain_text("set “Start”")
    page.fill("[name=start]", "2027-01-04T06:00")
    expect(page.locator("[name=unit]")).to_have_attribute("aria-invalid", "true")
    page.select_option("[name=unit]", "h")
    page.select_option("[name=date_order]", "mdy")
    expect(page.locator("td.bad")).to_have_text(["one'one' is not a number"])
    page.set_input_files("#orders-file", file("mended.csv", orders))
    expect(page.locator("#orders-name")).to_have_text("mended.csv")
    page.get_by_label("Due column").select_option("Ship by")
    expect(figure(page)).to_have_text("4")
    expect(order_at(page, 1)).to_have_text(name)
    assert page.locator("main img").count() == 0

    page.locator("#jobs tbody tr").first.focus()
    page.keyboard.press("Alt+ArrowDown")
    expect(figure(page)).to_have_text("2")
    expect(page.locator("#status")).to_contain_text("Cost 4 → 2 · 2 moved")
    page.keyboard.press("Control+z")
    expect(figure(page)).to_have_text("4")

    page.click("#freeze")
    page.click("#add")
    for field, text in {"job": "rush", "processing": "30 min", "due": "2027-01-04 06:30"}.items():
        page.fill(f"#rush [name={field}]", text)
    page.keyboard.press("Enter")
    expect(page.locator("#selected")).to_have_text("rush")
    page.fill("#change [name=weight]", "100")
    page.keyboard.press("Enter")
    expect(figure(page)).to_have_text("404.5")
    page.click("#solve")
    expect(figure(page, "quality")).to_contain_text("optimal")
    expect(order_at(page, 1)).to_have_text(name)
    order_at(page, 4).drag_to(order_at(page, 1))
    expect(page.locator("#message")).to_contain_text("pinned to place 1")
    order_at(page, 4).drag_to(order_at(page, 3))
    expect(order_at(page, 3)).to_have_text("c")


def test_work_of_format_1_still_opens(open_tab):
    page = open_tab()
    page.set_input_files("#work-file", Path(__file__).with_name("work-1.json"))
    expect(figure(page)).to_have_text("3")
    expect(order_at(page, 1)).to_have_text("b")
