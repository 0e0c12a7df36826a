import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from benchmarks.browsing import CHROMIUM, chromium, serving
from duecourse.web import replanning, solves
from duecourse.web.guard import path_with
from duecourse.web.keeping.plans import Plans
from duecourse.web.server import create_app
from tests.web.driver import Board

SECRET = "0123456789abcdef" * 2

expect.set_options(timeout=60_000)


@pytest.fixture
def repeatable_searches(monkeypatch):
    """They count steps and not seconds, so that a busy computer plays the same week."""

    def counted(search):
        limits = {"time_limit": None, "iterations": 200, "threads": 1}
        return lambda *arguments, **options: search(*arguments, **options | limits)

    monkeypatch.setattr(solves, "solve", counted(solves.solve))
    monkeypatch.setattr(replanning, "mend_within", counted(replanning.mend_within))


@pytest.fixture
def client():
    return TestClient(create_app(), base_url="http://127.0.0.1:8000")


@pytest.fixture
def app(tmp_path):
    return create_app(Plans(tmp_path / "data"), SECRET)


@pytest.fixture
def address(app):
    with serving(app, path_with(SECRET)) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("needs chromium on PATH, or DUECOURSE_CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture
def new_profile(browser, address, tmp_path, monkeypatch):
    """Gives what opens its tabs. A script error, or a request to elsewhere, fails the test."""
    faults, contexts = [], []
    monkeypatch.setattr(solves, "ABANDONED_SECONDS", 120)  # a busy computer may stall a tab

    def profile(script=None):
        context = browser.new_context(
            viewport={"width": 1366, "height": 768}, reduced_motion="reduce"
        )
        contexts.append(context)
        context.set_default_timeout(60_000)
        context.clock.set_system_time("2027-01-01T12:00")  # the plans lie ahead, whenever this runs
        context.on("weberror", lambda fault: faults.append(fault.error))
        own = ("http://127.0.0.1:", "blob:", "data:")
        context.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
        if script:
            context.add_init_script(script)

        def open_one(url=address):
            page = context.new_page()
            page.goto(url)
            return Board(page, tmp_path).settled()

        return open_one

    yield profile
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def open_tab(new_profile):
    return new_profile()


@pytest.fixture
def board(open_tab):
    return open_tab()
