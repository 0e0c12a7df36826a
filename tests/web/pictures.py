"""Takes the manual's pictures of the board afresh: python -m tests.web.pictures"""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browsing import chromium, serving
from duecourse.web.guard import path_with
from duecourse.web.keeping.plans import Plans
from duecourse.web.server import create_app
from tests.web.driver import Board

ROOT = Path(__file__).parents[2]
EXAMPLES, START = ROOT / "examples", "2027-01-04T06:00"
_ALONE = "dialog { box-shadow: none } dialog::backdrop { background: white }"


def take(board, name, part="body"):
    board.mouse.move(0, 0)
    board.evaluate("document.activeElement.blur()")
    board.locator("#why", has_text="Working it out").wait_for(state="detached")
    board.locator(part).screenshot(path=ROOT / "docs" / "images" / f"{name}.png", style=_ALONE)


def tutorial(board):
    board.give("orders-file", EXAMPLES / "orders.csv", EXAMPLES / "changeovers.csv")
    board.type_in(start=START, shifts="Mon-Fri 06:00-22:00", closed="2027-01-06")
    take(board, "tutorial-reading", "dialog")
    board.press("Open the board")
    board.solve(seconds=5)
    board.select("MO-2417")
    take(board, "tutorial-plan")
    board.press("New order")
    board.type_in(job="RUSH-1", family="Red", processing="3")
    board.press("Find a date")
    take(board, "tutorial-promise", "dialog")
    board.press("Cancel")
    board.give("update-file", EXAMPLES / "orders-next-week.csv")
    board.type_in(start="2027-01-11T06:00")
    take(board, "tutorial-update", "dialog")
    board.press("Update and replan")
    board.locator("[type=radio]").first.wait_for(timeout=180_000)
    take(board, "tutorial-replan", "dialog")


def front_page(board):
    board.give("orders-file", *(EXAMPLES / "three-lines").iterdir())
    board.type_in(start=START)
    board.press("Open the board")
    board.solve(seconds=5)
    board.press("Freeze")
    board.type_in(until="2027-01-04T12:00")
    board.press("Freeze")
    board.focus("[data-marks=breakdowns]")
    board.key("Enter")
    board.type_in(machine="Line 1", start="2027-01-05T09:00", end="2027-01-05T15:00")
    board.press("Add")
    board.select(board.read("state.change.late.at(-1)"))
    take(board, "page")


if __name__ == "__main__":
    for scene in (tutorial, front_page):
        with (
            TemporaryDirectory() as data,
            serving(create_app(Plans(Path(data)), "secret"), path_with("secret")) as address,
            chromium() as browser,
        ):
            screen = {"viewport": {"width": 1366, "height": 768}, "device_scale_factor": 1.25}
            page = browser.new_page(**screen, reduced_motion="reduce")
            page.clock.set_system_time(START)
            page.goto(address)
            scene(Board(page, None).settled())
