"""Reads order books that a test spells out."""

import openpyxl

from duecourse import InputError
from duecourse.formats.findings import Level, faults_of
from duecourse.formats.io.files import File
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.roles import TABLES
from duecourse.formats.order_book import read_order_book

START = "2027-01-04 06:00"


def csv(text, name="orders"):
    return File(f"{name}.csv", text.strip().encode())


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def options_of(**options):
    """A table may be given as its text."""
    for key in TABLES:
        if isinstance(options.get(key), str) and "\n" in options[key]:
            options[key] = csv(options[key], key)
    return BookOptions(**options)


def book(text, **options):
    return read_order_book(csv(text), options_of(**options))


def times(read):
    """By order: its time, or a list with None where a machine cannot run it."""
    rows = read.problem.processing.tolist()
    rows = [[t if t < 1e99 else None for t in r] if isinstance(r, list) else r for r in rows]
    return dict(zip(read.problem.names, rows, strict=True))


def said(lines, *words):
    return any(all(word in line for word in words) for line in lines)


def obediently(text, **options):
    """Takes the first advice of each error and warning, until none is left."""
    options, tried = options_of(**options), set()
    while True:
        try:
            found = read_order_book(csv(text), options)
            messages = [each for each in found.findings if each.level == Level.DOUBT]
        except InputError as error:
            found, messages = None, faults_of(error)
        offers = [
            [each for each in message.fixes if each.value and "HEADING" not in str(each)]
            for message in messages
        ]
        advice = [each[0] for each in offers if each and each[0] not in tried]
        if not advice:
            assert found, messages
            assert tried
            return found
        tried.add(advice[0])
        options = options.fixed(advice[0])
