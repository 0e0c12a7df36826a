"""How long a large export takes to read: python -m benchmarks.reading [ORDERS]."""

import csv
import sys
import tempfile
import time
import warnings
from pathlib import Path

import xlsxwriter

import duecourse
from benchmarks.exports import SHIFTS, START, write_plant


def as_workbook(path: Path) -> Path:
    with xlsxwriter.Workbook(path.with_suffix(".xlsx"), {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet("Orders")
        for number, row in enumerate(csv.reader(path.read_text("utf-8").splitlines())):
            sheet.write_row(number, 0, row)
    return path.with_suffix(".xlsx")


def main(orders: int) -> None:
    warnings.simplefilter("ignore", duecourse.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        book, setups = write_plant(Path(folder), orders, machines=20, products=100)
        machines = Path(folder) / "machines.csv"
        machines.write_text(
            "Machine,Pace\n" + "".join(f"Line {n},{300 + n}\n" for n in range(1, 21))
        )
        formula = {"machines": machines, "formulas": {"rate": "[machines.Pace]"}, "unit": "h"}
        cases = {"CSV": (book, {}), "XLSX": (as_workbook(book), {}), "formula": (book, formula)}
        for name, (path, options) in cases.items():
            began = time.perf_counter()
            duecourse.read(path, setups=setups, start=START, shifts=SHIFTS, **options)
            print(f"{name}: {orders:,} orders in {time.perf_counter() - began:.2f} s", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000)
