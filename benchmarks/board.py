"""How quickly the planning board answers, timed inside Chromium. It needs the `dev` extra."""

import random
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from subprocess import PIPE, Popen
from time import perf_counter

from browsing import chromium
from common import Options, main, show
from exports import SHIFTS, START, write_plant
from playwright.sync_api import Page

ORDERS, MACHINES, PRODUCTS = 2_000, 10, 40
# From the next such event until the first frame after the node has got new content.
_STOPWATCH = """([type, selector]) => {
    window.waited = new Promise((resolve, reject) => addEventListener(type, ({ timeStamp }) => {
        setTimeout(() => reject(new Error(`${selector} did not change`)), 30_000);
        const watcher = new MutationObserver(() => {
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
        });
        watcher.observe(document.querySelector(selector), { childList: true });
    }, { once: true, capture: true }));
}"""
_BARS = """async () => {
    const { state } = await import("/static/core/state.js");
    const { boxOf, view } = await import("/static/chart/chart.js");
    const isFree = ({ frozen, locked, behind }) => !frozen && !locked && !behind;
    const inView = (order) => view.x(order.end) < view.width && boxOf(order).width > 8;
    return state.plan.orders.filter((order) => isFree(order) && inView(order)).map((order) => {
        const { x, y, width, height } = boxOf(order);
        return { x: x + width / 4, y: y + height / 2, on: order.machine.index, able: order.able };
    });
}"""
_DECISIONS = """async () => {
    const { state } = await import("/static/core/state.js");
    const { act, apply } = await import("/static/work/actions.js");
    const { withEdits, withOptions } = await import("/static/work/edits.js");
    const on = (machine, day) => [{ machine, start: `${day}T06:00`, end: `${day}T14:00` }];
    const some = state.plan.orders.filter((_, at) => at % 200 === 30);
    await act(() => apply("Decided", withEdits(withOptions(state.work, { late_fee: "50" }), {
        overtime: on("Line 2", "2027-01-09"),
        breakdowns: on("Line 1", "2027-01-05"),
        promises: some.map(({ name }) => ({ job: name, by: "2027-01-08T12:00" })),
    })));
    return state.message;
}"""
_FRAMES = """async () => {
    const { view } = await import("/static/chart/chart.js");
    const times = [];
    view.showAll();
    while (times.length < 60) {
        view.zoom(times.length % 2 ? 1.01 : 1 / 1.01);
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, at) => time - times[at]);
}"""


def moves(_: Options) -> None:
    """Drags to other machines, in a solved plan with fees, promises, overtime and a breakdown."""
    with tempfile.TemporaryDirectory() as folder, _page() as page:
        _open(page, write_plant(Path(folder), ORDERS, MACHINES, PRODUCTS))
        assert page.evaluate(_DECISIONS) is None
        page.select_option("#time-limit", "1")
        page.click("#solve")
        page.locator("#change", has_text="Solved").wait_for(timeout=300_000)
        draw, costs, drops = random.Random(0), [], []
        for _drag in range(12):
            _settle(page)
            bars = page.evaluate(_BARS)
            held = draw.choice(bars)
            page.mouse.move(held["x"], held["y"])
            page.mouse.down()
            others = set(held["able"]) - {held["on"]}
            for to in draw.sample([bar for bar in bars if bar["on"] in others], 4):
                costs.append(_timed(page, "pointermove", "#tip", page.mouse.move, to["x"], to["y"]))
            drops.append(_timed(page, "pointerup", "#totals", page.mouse.up))
        rows = {
            "a drag shows its cost": costs,
            "a drop shows the new plan": drops,
            "a frame, zooming on the whole plan": page.evaluate(_FRAMES),
        }
    show(
        f"Milliseconds at {ORDERS:,} orders on {MACHINES} machines",
        [
            ("", "times", "median", "worst"),
            *((k, len(ms), f"{median(ms):.0f}", f"{max(ms):.0f}") for k, ms in rows.items()),
        ],
    )


def large_export(_: Options) -> None:
    """The same open orders, among finished ones and columns that are only carried."""
    with tempfile.TemporaryDirectory() as folder, _page() as page:
        files = write_plant(Path(folder), 100_000, MACHINES, PRODUCTS)
        header, *rows = files[0].read_text().splitlines()
        remarks = "".join(f",Remark {letter}" for letter in "ABCDEFGHIJ")
        lines = [
            f"{row},{'Released' if at < ORDERS else 'Finished'}" + f",text {at:07}" * 10
            for at, row in enumerate(rows)
        ]
        size = files[0].write_text("\n".join([f"{header},Status{remarks}", *lines]))
        began = perf_counter()
        _open(page, files)
        opened = perf_counter() - began
        page.locator("#rows [role=row]").first.click()
        edit = _timed(page, "pointerup", "#totals", page.click, "#remove") / 1000
    show(
        f"Seconds for an export of {size / 1e6:.0f} MB with {len(rows):,} rows",
        [("load, set start and shifts, and open", f"{opened:.1f}"), ("an edit", f"{edit:.1f}")],
    )


@contextmanager
def _page() -> Iterator[Page]:
    command = [sys.executable, "-m", "duecourse", "serve", "--port", "0", "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as data,
        Popen([*command, "--data", data], stderr=PIPE, text=True) as server,
        chromium() as browser,
    ):
        try:
            assert server.stderr
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(120_000)
            page.goto(re.findall(r"http://\S+", server.stderr.readline())[0])
            yield page
        finally:
            server.terminate()


def _open(page: Page, files: list[Path]) -> None:
    page.set_input_files("#orders-file", files)
    for name, value in (("start", START), ("shifts", SHIFTS)):
        page.fill(f"[name={name}]", value)
        page.locator(f"[name={name}]").blur()
        _settle(page)
    page.get_by_role("button", name="Open the board").click()
    page.locator("#totals strong").first.wait_for()


def _settle(page: Page) -> None:
    page.locator("body[aria-busy=false]").wait_for(state="attached")
    page.locator("#why", has_text="Working it out").wait_for(state="detached")


def _timed(page: Page, event: str, node: str, action: Callable[..., None], *what: object) -> float:
    page.evaluate(_STOPWATCH, [event, node])
    action(*what)
    return float(page.evaluate("window.waited"))


if __name__ == "__main__":
    main(__doc__, [moves, large_export])
