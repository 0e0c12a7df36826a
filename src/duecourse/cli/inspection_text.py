"""What `inspect` prints."""

from duecourse.formats.findings import counted
from duecourse.formats.inspection import View
from duecourse.report.columns import aligned, printable, shortened
from duecourse.report.understood import order_rows

_WIDEST_HEADING, _WIDEST_SAMPLES = 32, 44
_TITLES = {"setups": "Changeovers", "setup_costs": "Costs of changeovers"}


def inspection_text(view: View, questions: bool) -> str:
    parts = list(map(_table, view["tables"]))
    if view["formulas"]:
        parts.append(
            "\n".join(["Formulas", *(f"  {k} = {v}" for k, v in view["formulas"].items())])
        )
    if view["orders"]:
        parts.append(_orders(view))
    if view["notes"]:
        parts.append("\n".join(["Notes", *(f"  {note}" for note in view["notes"])]))
    if questions:
        parts.append(_questions(view["questions"]))
    return printable("\n\n".join(parts))


def answer_words(fix: View) -> str:
    if fix["option"] == "accepted":
        return f"It is right as it is: {fix['command']}"
    return f"If {fix['when']}: {fix['command']}" if fix["when"] else str(fix["command"])


def _table(table: View) -> str:
    title = f"{_TITLES.get(table['table'], table['table'].capitalize())}: {table['source']}"
    if "by" in table:
        unit = f", in {table['unit']}" if table["unit"] else ""
        return f"{title}, a {table['layout']} by {' and '.join(table['by'])}{unit}"
    rows = [
        [
            f"  {column['letter']}",
            shortened(column["heading"], _WIDEST_HEADING),
            ", ".join(column["roles"])
            + ("" if column["used"] or column["roles"] == ["carried"] else " (not needed)"),
            shortened(" | ".join(column["samples"]), _WIDEST_SAMPLES),
        ]
        for column in table["columns"]
    ]
    under = f" under the header in row {table['header_row']}" if table["header_row"] else ""
    grid = aligned([["", "heading", "role", "some cells"], *rows], left={0, 1, 2, 3})
    return f"{title}, {counted(table['rows'], 'row')}{under}\n{grid}"


def _orders(view: View) -> str:
    orders, rows = view["orders"], order_rows(view["orders"], view["unit"])
    grid = aligned([[f"  {first}", *rest] for first, *rest in rows], left=set(range(len(rows[0]))))
    return f"The first {len(orders)} of {counted(view['count'], 'order')}, as understood\n{grid}"


def _questions(questions: list[View]) -> str:
    if not questions:
        return "There are no open questions."
    lines = ["Open questions"]
    for question in questions:
        lines.append(f"  {'Error' if question['blocking'] else 'Doubt'}: {question['text']}")
        lines += [f"      {answer_words(fix)}" for fix in question["fixes"]]
    return "\n".join(lines)
