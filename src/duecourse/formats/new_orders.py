"""A new order takes after those of its kind, which is its product, or else its family."""

from duecourse.formats.guess.claims import claims
from duecourse.formats.order_book import OrderBook
from duecourse.model.plant import CANNOT_RUN


def product_heading(book: OrderBook) -> str | None:
    carried = dict(book.problem.extra)
    suited = [
        heading for heading in book.traits if heading in carried and "product" in claims(heading)
    ]
    return min(suited, key=lambda heading: claims(heading)["product"], default=None)


def kinds(book: OrderBook) -> tuple[str, ...]:
    """By job."""
    heading = product_heading(book)
    return book.traits[heading] if heading else _families(book)


def has_plain_families(book: OrderBook) -> bool:
    """Whether a family is just what one column says, and so can be typed."""
    return bool(book.problem.family_names) and not product_heading(book) and len(book.traits) < 2


def values_of_kind(book: OrderBook, kind: str, is_family: bool = False) -> dict[str, str]:
    """The family or the cells, and the machines, as the reader takes them for an added order."""
    problem, heading = book.problem, None if is_family else product_heading(book)
    labels = _families(book) if is_family else kinds(book)
    kin = [job for job, label in enumerate(labels) if label.casefold() == kind.strip().casefold()]
    # An export may name machines order by order.
    can_run = (problem.plant.durations[:, kin] != CANNOT_RUN).any(axis=1)
    able = [name for name, can in zip(problem.machines, can_run, strict=True) if can]
    values = {"machine": "" if can_run.all() else ";".join(able)}
    is_plain = has_plain_families(book)
    if is_plain and book.traits and "family" not in claims(only := next(iter(book.traits))):
        heading = only  # the changeovers go by this column, which has no role
    if kind and kin and (heading or not is_plain):
        values |= {f"cell:{each}": cells[kin[0]] for each, cells in book.traits.items()}
    else:
        values[f"cell:{heading}" if heading else "family"] = kind
    return {role: text for role, text in values.items() if text}


def _families(book: OrderBook) -> tuple[str, ...]:
    problem = book.problem
    if problem.family is None:
        return ("",) * len(problem)
    return tuple(problem.family_names[family] for family in problem.family)
