"""Works the page as a planner would."""

from datetime import UTC, datetime

_READ = """async (name) => {
    const { state } = await import("/static/core/state.js");
    const { boxOf, view } = await import("/static/chart/chart.js");
    const order = state.plan?.byName.get(name);
    return %s;
}"""


def at(day, hour):
    return datetime(2027, 1, day, hour, tzinfo=UTC).timestamp()


def names_where(board, test):
    return board.read(f"state.plan.orders.filter((each) => {test}).map((each) => each.name)")


def replan(board, moves):
    options = board.locator("#replan-dialog label:has([type=radio])")
    options.first.wait_for(timeout=180_000)
    counts = [int(text.split()[0].replace("No", "0")) for text in options.all_inner_texts()]
    chosen = max(place for place, count in enumerate(counts) if count <= moves)
    options.nth(chosen).click()
    board.press("Use this plan")
    assert len(board.read("state.change.moved")) == counts[chosen]


class Board:
    """A Playwright page, with the steps that many tests share."""

    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def __getattr__(self, name):
        return getattr(self.page, name)

    def settled(self):
        self.page.locator("body[aria-busy=false]").wait_for(state="attached")
        return self

    def press(self, label):
        """A button of the dialog on top, or else of the page."""
        dialogs = self.page.locator("dialog")
        scope = dialogs.last if dialogs.count() else self.page
        scope.get_by_role("button", name=label, exact=True).last.click()
        self.settled()

    def key(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settled()

    def type_in(self, **fields):
        for name, value in fields.items():
            control = self.page.locator(f"dialog [name={name}]")
            if control.evaluate("node => node.tagName") == "SELECT":
                control.select_option(value)
            else:
                control.fill(value)
                control.blur()
            self.settled()

    def give(self, input_id, *files):
        self.page.set_input_files(f"#{input_id}", files)
        self.settled()

    def load(self, text, **fields):
        path = self.folder / "orders.csv"
        path.write_text(text, "utf-8")
        self.give("orders-file", path)
        self.type_in(**fields)
        self.press("Open the board")

    def solve(self, seconds=1):
        self.page.select_option("#time-limit", str(seconds))
        self.press("Solve")
        self.page.locator("#change", has_text="Solved").wait_for(timeout=180_000)
        self.page.locator("#solve").wait_for()
        self.settled()

    def select(self, name):
        self.page.fill("#search", name)
        self.key("Enter")
        self.page.fill("#search", "")

    def download(self, label):
        if not self.page.locator("dialog").count():
            self.press("Menu")
        with self.page.expect_download() as download:
            self.press(label)
        path = self.folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def figure(self, name="cost"):
        return self.page.locator(f"[data-figure={name}]")

    def row(self, name):
        return self.page.locator(f'#rows [data-order="{name}"]')

    def cell(self, name, column):
        return self.row(name).locator(f"[data-column={column}]")

    def read(self, expression, name=None):
        """What a canvas shows cannot be found by a selector."""
        return self.page.evaluate(_READ % expression, name)

    def sequences(self):
        return self.read("state.work.sequences")

    def sequence(self):
        (names,) = self.sequences().values()
        return names

    def on_bar(self, name, part=0.5):
        box = self.read("boxOf(order)", name)
        return box["x"] + part * box["width"], box["y"] + box["height"] / 2

    def on_row(self, name, part=0.5):
        box = self.row(name).bounding_box()
        return box["x"] + 200, box["y"] + part * box["height"]

    def drag(self, start, end, drop=True):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=2)
        if drop:
            self.drop()

    def drop(self):
        self.page.mouse.up()
        self.settled()
