"""Start-up time, reading time, and time and memory by size. Each run is a new process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path
from statistics import median

from common import Options, main, show

import duecourse
from duecourse.model.generate import lee_bhaskaran_pinedo


def startup(_: Options) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["DUECOURSE_CACHE"] = folder
        problem = Path(folder, "problem.json")
        duecourse.write(lee_bhaskaran_pinedo(60, 0.9, seed=7), problem)
        solve = ["solve", str(problem), "--json", "--time-limit", "1"]
        rows = [("first run of 1 s, compiling included", _timed(solve)[0])]
        _timed(solve)
        rows.append(("later runs of 1 s", median(_timed(solve)[0] for _ in range(5))))
        rows.append(("--help", median(_timed(["--help"])[0] for _ in range(5))))
        del os.environ["DUECOURSE_CACHE"]
    show("Seconds from start to exit", [(label, f"{seconds:.2f}") for label, seconds in rows])


def reading(_: Options) -> None:
    from xlsxwriter import Workbook

    rows: list[list[object]] = [["Order", "Product", "Duration (h)", "Due date", "Weight"]]
    for job in range(10_000):
        due = date(2027, 1, 4) + timedelta(job % 900)
        rows.append([f"MO-{job}", f"P{job % 50}", 0.25 * (1 + job % 17), due, 1 + job % 5])
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "orders.csv"), Path(folder, "orders.xlsx")]
        paths[0].write_text("\n".join(",".join(map(str, row)) for row in rows))
        with Workbook(paths[1], {"default_date_format": "yyyy-mm-dd"}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        options = [
            "--start",
            "2027-01-04",
            "--shifts",
            "Mon-Fri 06:00-22:00",
            "--default-setup",
            "1",
        ]
        times = [
            (path.name, f"{_timed(['convert', str(path), *options])[0]:.2f}") for path in paths
        ]
    show("Seconds to read 10,000 orders, from start to exit", times)


def sizes(_: Options) -> None:
    shapes = [(jobs, 50) for jobs in (100, 1_000, 10_000, 100_000)] + [(5_000, None)]
    rows = [("jobs", "families", "ATCS matched at s", "cost / ATCS", "gap %", "search s", "MB")]
    for jobs, families in shapes:
        program = (
            "import duecourse, duecourse.formats.json_result as saved\n"
            "from duecourse.model.generate import lee_bhaskaran_pinedo as generate\n"
            f"problem = generate({jobs}, 0.6, 0.75, 0.5, 7, {families})\n"
            "print(saved.write(duecourse.solve(problem, time_limit=5, threads=1)))"
        )
        _, megabytes, printed = _measured([sys.executable, "-c", program])
        result = json.loads(printed)
        atcs = duecourse.solve(lee_bhaskaran_pinedo(jobs, 0.6, 0.75, 0.5, 7, families), "atcs").cost
        matched = min(
            (at for at, cost, _ in result["history"] if cost <= atcs), default=float("inf")
        )
        figures = (matched, result["cost"] / atcs, 100 * (result["gap"] or 0), result["seconds"])
        rows.append((f"{jobs:,}", families or "by job", *(f"{x:.2f}" for x in figures), megabytes))
    show("auto, one thread, 5 s", rows)


def _timed(arguments: list[str]) -> tuple[float, int, bytes]:
    return _measured([sys.executable, "-m", "duecourse", *arguments])


def _measured(command: list[str]) -> tuple[float, int, bytes]:
    """Seconds, peak megabytes and output."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return time.perf_counter() - started, usage.ru_maxrss // 1024, printed


if __name__ == "__main__":
    main(__doc__, [startup, reading, sizes])
