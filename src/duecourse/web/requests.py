"""The bodies of requests. Each states the whole work, so the server need remember none."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field, NaiveDatetime, model_validator

MAX_ORDERS = 5_000
MAX_SECONDS = 300

Short = Annotated[str, Field(max_length=300)]
Long = Annotated[str, Field(max_length=5_000)]
Names = Annotated[list[str], Field(max_length=2 * MAX_ORDERS)]
Amount = Annotated[float, Field(ge=0, le=1e30)]
WallSeconds = Annotated[float, Field(ge=-6e10, le=2.5e11)]  # since 1970, on the plant's clock
TimeLimit = Annotated[float, Field(gt=0, le=MAX_SECONDS)]


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Upload(_Body):
    """A file's content, or the id under which it was sent before."""

    name: Short  # only ever shown
    data: Base64Bytes | None = None
    id: Short | None = None

    @model_validator(mode="after")
    def _has_content(self) -> Self:
        if (self.data is None) == (self.id is None):
            raise ValueError("give either data or id")
        return self


class Options(_Body):
    start: Short | None = None
    shifts: list[Short] = Field(default=[], max_length=200)
    closed: list[Short] = Field(default=[], max_length=200)
    unit: Short | None = None
    setup_unit: Short | None = None
    columns: dict[Short, Long] = {}
    default_setup: Short | None = None
    initial_family: Long | None = None
    date_order: Short | None = None
    decimal: Short | None = None
    encoding: Short | None = None
    sheet: Short | None = None
    where: list[Long] = Field(default=[], max_length=50)
    include_hidden: bool = False
    weights: Long | None = None
    combine_setups: Short | None = None
    timezone: Short | None = None
    machines: Long | None = None  # a count, or names with commas
    free_machines: bool = False
    formulas: dict[Short, Long] = {}
    sheets: dict[Short, Short] = {}  # by table
    blank_family: Short | None = None
    accepted: list[Long] = Field(default=[], max_length=500)
    lateness: Short | None = None
    late_fee: Short | None = None
    setup_price: Short | None = None
    makespan_price: Short | None = None


class Correction(_Body):
    """A cell that was typed anew. Without `text`, its row is skipped."""

    sheet: Long
    row: int
    column: int = 0
    text: Long | None = None
    # By these the page finds the cell again in the next export.
    table: Short = ""
    order: str = ""
    heading: str = ""
    was: str = ""


class Book(_Body):
    orders: Upload
    setups: Upload | None = None
    products: Upload | None = None
    machines: Upload | None = None
    setup_costs: Upload | None = None
    settings: Upload | None = None
    options: Options = Options()
    corrections: list[Correction] = Field(default=[], max_length=MAX_ORDERS)


class Change(_Body):
    """New values for one order, as typed. An empty date takes the order's own away."""

    job: str
    processing: Short | None = None
    due: Short | None = None
    weight: Short | None = None
    family: Short | None = None
    release: Short | None = None
    deadline: Short | None = None
    quantity: Short | None = None
    remaining: Short | None = None
    late_fee: Short | None = None
    status: Literal["open", "running", "done", "cancelled"] | None = None


class NewOrder(_Body):
    job: Annotated[str, Field(min_length=1, max_length=300)]
    family: Short = ""
    processing: Short = ""
    quantity: Short = ""
    due: Short
    weight: Short = "1"
    machine: Long = ""  # any, if empty; with semicolons between several
    cells: dict[Long, Long] = {}  # by heading, those that make it an order of its kind


class Lock(_Body):
    job: str
    machine: str | None = None
    behind: str | None = None


class PromisedEnd(_Body):
    job: str
    by: float | NaiveDatetime  # a number where the orders have no dates


class Hours(_Body):
    machine: Short = ""  # for all, if empty
    start: NaiveDatetime
    end: NaiveDatetime


class Edits(_Body):
    added: list[NewOrder] = Field(default=[], max_length=500)
    changed: list[Change] = Field(default=[], max_length=2 * MAX_ORDERS)
    pinned: Names | None = None  # None keeps the file's own
    locks: list[Lock] = Field(default=[], max_length=MAX_ORDERS)
    promises: list[PromisedEnd] = Field(default=[], max_length=MAX_ORDERS)
    overtime: list[Hours] = Field(default=[], max_length=200)
    breakdowns: list[Hours] = Field(default=[], max_length=200)


class BegunOrder(NamedTuple):
    job: str
    family: str
    start: WallSeconds
    end: WallSeconds
    setup: Amount


class MachinePast(_Body):
    """What a machine did when the last plan began, and what that plan has begun on it since."""

    family: str | None = None
    running: str | None = None
    remaining: Amount | None = None
    runs: list[BegunOrder] = Field(default=[], max_length=2 * MAX_ORDERS)


class Previous(_Body):
    machines: dict[str, MachinePast]
    exported: bool = False  # whether the orders were exported since, and so know better
    left: dict[str, Annotated[float, Field(ge=0, le=1)]] = {}  # of interrupted orders, as shares
    dropped: list[Hours] = Field(default=[], max_length=200)  # breakdowns, taken back since


class Search(_Body):
    """What a solve found out, handed back so that reports can state it."""

    problem: Short  # its fingerprint; for any other problem, all this is ignored
    lower_bound: Amount
    seconds: Amount
    history: list[tuple[Amount, Amount, Amount]]


class Work(_Body):
    book: Book
    edits: Edits = Edits()
    sequence: Names | None = None  # with neither this nor `sequences`, the file's order
    sequences: dict[str, Names] | None = None  # by machine; mended to obey the rules
    previous: Previous | None = None
    search: Search | None = None


class SolveRequest(Work):
    time_limit: TimeLimit = 5


class AboutWork(_Body):
    work: Work


class BoardRequest(AboutWork):
    before: Work | None = None
    blamed: str | None = None  # of two orders that trade places, the one that counts as moved
    known: Short | None = None  # the key of the book that the page has already


class CompareRequest(AboutWork):
    before: Work


class OrderRequest(AboutWork):
    job: str


class MoveRequest(OrderRequest):
    machine: str
    before: str | None = None  # None for the last place


class PromiseRequest(AboutWork):
    order: NewOrder
    kind: Long = ""  # its product, or else its family


class MarkRequest(OrderRequest):
    status: Literal["open", "running", "done"] | None = None
    remaining: Short | None = None


class ExportRequest(_Body):
    book: Book
    orders: Upload


class DayRequest(AboutWork):
    start: NaiveDatetime | None = None
    book: Book | None = None  # with a new export
    has_names: bool = True  # and does not only number its orders
    done: Names = []
    taken_back: list[tuple[str, Short]] = []  # edits, by order and role


class RunListRequest(AboutWork):
    most: Annotated[int, Field(ge=0)] | None = None  # orders, from the first to start


class ReplanSettings(_Body):
    keep_promises: bool = False
    fresh: Names = []  # new orders, whose places are no moves
    since: Work | None = None  # what the options are compared with, if not the work itself


class SearchRequest(AboutWork):
    time_limit: TimeLimit = 5
    replan: ReplanSettings | None = None
