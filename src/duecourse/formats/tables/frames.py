"""DataFrames as rows of cells. Neither pandas nor Polars is imported."""

from typing import Any

from duecourse.model.errors import InputError

Rows = list[list[Any]]


def frame_rows(frame: Any) -> Rows:
    """The headings come first, and a missing value is ''."""
    if hasattr(type(frame), "collect_schema"):
        return _from_polars(frame.lazy().collect())
    if hasattr(frame, "itertuples"):
        return _from_pandas(frame)
    if hasattr(frame, "to_frame"):  # a Series, such as times by from and to
        return frame_rows(frame.to_frame())
    raise InputError(f"expected a path or a DataFrame, not {type(frame).__name__}")


def _from_polars(frame: Any) -> Rows:
    rows = frame.fill_nan(None).iter_rows()
    return [frame.columns, *(["" if cell is None else cell for cell in row] for row in rows)]


def _from_pandas(frame: Any) -> Rows:
    headings = list(map(_heading, frame.columns))
    rows = _cells(frame)
    if names := _index_headings(frame, headings):
        labels = _cells(frame.index.to_frame(index=False))
        headings, rows = names + headings, [a + b for a, b in zip(labels, rows, strict=True)]
    return [headings, *rows]


def _cells(frame: Any) -> Rows:
    rows: Rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return rows


def _heading(heading: Any) -> Any:
    """A pivot table's columns have several levels, of which the last tells them apart."""
    if isinstance(heading, tuple):
        return next((level for level in reversed(heading) if level != ""), "")
    return heading


def _index_headings(frame: Any, headings: list[Any]) -> list[Any]:
    """Empty where the index only numbers the rows, or repeats a column."""
    index = frame.index
    down, across = set(map(_label, index)), set(map(_label, headings))
    from_zero = list(index) == list(range(len(index)))
    is_grid = down == across or (not from_zero and 2 * len(down & across) > len(across))
    if is_grid and index.nlevels == 1:
        return [" \\ ".join(str(name) for name in (index.name, frame.columns.names[-1]) if name)]
    if index.dtype.kind in "iu" if index.name is None else index.name in headings:
        return []
    return ["index" if name is None else name for name in index.names]


def _label(value: Any) -> str:
    return str(value).strip().removesuffix(".0")
