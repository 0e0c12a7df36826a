"""Which columns join the products to the orders, and which of the two tables has the family."""

from dataclasses import replace

from duecourse.formats.findings import Fix, quoted, refusal
from duecourse.formats.guess.columns import headed
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.values import is_amount


def joined(
    orders: MappedTable, products: MappedTable, planned: MappedTable
) -> tuple[MappedTable, MappedTable]:
    """Each with the role of product for the column whose cells match most. `planned` are orders."""
    ours, theirs = _keys(planned, products)
    if "machine" not in orders or not all(planned.is_filled(orders.all("machine")[0].at)):
        _refuse_routes(products, theirs, _labels(planned, ours))
    return _keyed(orders, ours), _keyed(products, theirs)


def with_family(orders: MappedTable, products: MappedTable | None) -> MappedTable:
    """An order's own family, or else its product's, or else the product itself."""
    product, own = orders.first("product"), orders.first("family")
    is_listed = products and products.at("family") not in (None, products.at("product"))
    if is_listed and own and product and own.at == product.at and not own.stated:
        return orders.without([own])
    if own or is_listed or not product or "family" in orders.barred or product.at in orders.closed:
        return orders
    return orders.adding(Column(product.at, "family"))


def _keyed(table: MappedTable, at: int) -> MappedTable:
    old = table.first("product")
    if old and old.at == at:
        return table
    if old and "family" not in table and table.name == "orders" and "family" not in table.barred:
        return table.changing(old, replace(old, role="family")).adding(Column(at, "product"))
    return table.without([old]).adding(Column(at, "product"))


def _keys(orders: MappedTable, products: MappedTable) -> tuple[int, int]:
    theirs = {at: _labels(products, at) for at in _label_columns(products)[:30]}
    likely = [column.at for column in orders.all("product", "family")]
    tiers = (
        [likely[:1]] if _is_fixed(orders) else [likely[:1], likely[1:], _label_columns(orders)[:60]]
    )
    for columns in tiers:
        matches = [
            (len(own & labels), -place, at, other)
            for at in columns
            for own in [_labels(orders, at)]
            for place, (other, labels) in enumerate(theirs.items())
            if _is_credible(orders, at, products, other, own & labels)
        ]
        if matches and max(matches)[0]:
            return max(matches)[2:]
    ours = {label for at in _label_columns(orders)[:60] for label in _labels(orders, at)}
    for column in products.all("machine"):  # a corner such as "Line" may be about the top row
        if not column.stated and not all(map(is_amount, ours & _labels(products, column.at))):
            name = products.name_of(column.at)
            raise refusal(
                "no-join",
                f"{products.label}: {name!r} is taken for the machines, and no other column names "
                "the orders' products",
                Fix("columns", ("products.product", name), "it names the products"),
            )
    at = next(iter(theirs), 0)
    listed = quoted(dict.fromkeys(filter(None, products.column(at).texts()))) or "nothing"
    text = f"{products.label} lists {listed}, but no order has any of these"
    if cells := orders.cells("product"):
        text += f": {cells.heading!r} holds {quoted(dict.fromkeys(cells.texts()), 4)}"
    raise refusal(
        "no-join",
        text,
        Fix("columns", ("product", "HEADING"), "the orders have them in another column", True),
        Fix("columns", ("products.product", "HEADING"), "another column names the products", True),
    )


def _is_credible(
    orders: MappedTable, at: int, products: MappedTable, other: int, shared: set[str]
) -> bool:
    """Numbers match by chance, unless the headings vouch for them."""
    if not all(map(is_amount, shared)) or _heading(orders, at) == _heading(products, other):
        return True
    is_key = other in (0, *(column.at for column in products.all("product", "family")))
    return at in [column.at for column in orders.all("product", "family")] and (
        is_key or all(map(str.isdigit, shared))
    )


def _refuse_routes(products: MappedTable, key: int, ordered: set[str]) -> None:
    """The steps of a route would pass for machines to choose from."""
    unused = [at for at in products.unused() if at not in products.aside]
    for at in headed(products, "operation", unused)[:1]:
        first_rows: dict[str, int] = {}
        for row in products.rows:
            product, step = products.text(row, key), products.text(row, at)
            first = first_rows.setdefault(label_key(product), row)
            if label_key(product) in ordered and label_key(step) != label_key(
                products.text(first, at)
            ):
                condition = f"products.{products.name_of(at)}={products.text(first, at)}"
                products.keeping([row]).column(at).reject(
                    0,
                    f"{product[:40]!r} has another operation in row {first + 1}, but an order is "
                    "one operation",
                    Fix("where", condition, "only that one is to be planned"),
                )


def _is_fixed(table: MappedTable) -> bool:
    return any(column.stated or column.at in table.closed for column in table.all("product"))


def _label_columns(table: MappedTable) -> list[int]:
    first = [column.at for column in table.all("product", "job", "family")]
    if _is_fixed(table):
        return first[:1]
    return list(dict.fromkeys([*first, *table.free()]))


def _labels(table: MappedTable, at: int) -> set[str]:
    return set(map(label_key, set(table.column(at).texts()))) - {""}


def _heading(table: MappedTable, at: int) -> str:
    return label_key(table.headings[at])
