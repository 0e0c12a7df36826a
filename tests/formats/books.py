"""Reads order books that a test spells out."""

from duecourse import InputError
from duecourse.formats.io.files import File
from duecourse.formats.mapping.options import TABLES, BookOptions
from duecourse.formats.order_book import read_order_book
from duecourse.formats.orders.advice import advice_in, followed

START = "2027-01-04 06:00"


def csv(text, name="orders"):
    return File(f"{name}.csv", text.strip().encode())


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
            messages = found.doubts
        except InputError as error:
            found, messages = None, str(error).splitlines()
        offers = [[each for each in advice_in(message) if each.value] for message in messages]
        advice = [each[0] for each in offers if each and each[0] not in tried]
        if not advice:
            assert found, messages
            assert tried
            return found
        tried.add(advice[0])
        options = followed(options, advice[0])
