"""What holds for every test."""

import inspect
import os
import subprocess

import pytest

FIXTURE = type(pytest.fixture(lambda: None))


@pytest.fixture(autouse=True, scope="session")
def _away_from_the_users_data(tmp_path_factory):
    """Settings in the developer's shell must not point a test at real data."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("TIELINE_DATABASE_URL", "TIELINE_REDIS_URL", "TIELINE_MODE"):
            patch.delenv(name, raising=False)
        patch.setenv("TIELINE_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if _needs_another_process(item):
            item.add_marker(pytest.mark.slow)


def _needs_another_process(item):
    """A browser, PostgreSQL, or a program that the test or a fixture of its file starts."""
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    fixtures = [one for one in vars(item.module).values() if isinstance(one, FIXTURE)]
    return (
        "browser" in item.fixturenames
        or any(isinstance(value, str) and value == "postgresql" for value in parameters)
        or _leads_to_subprocess([item.function, *fixtures], seen=set())
    )


def _leads_to_subprocess(values, seen):
    """Follows the names that functions and classes of the tests use."""
    for value in values:
        if value is subprocess:
            return True
        if not callable(value) or id(value) in seen:
            continue
        seen.add(id(value))
        value = inspect.unwrap(value)
        if not str(getattr(value, "__module__", "")).startswith("tests."):
            continue
        used = [*value.__bases__, *vars(value).values()] if inspect.isclass(value) else []
        if inspect.isfunction(value):
            used = [value.__globals__.get(name) for name in _names(value.__code__)]
        if _leads_to_subprocess(used, seen):
            return True
    return False


def _names(code):
    yield from code.co_names
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _names(inner)


def pytest_sessionfinish(session):
    """In CI any skip fails the run, including one that bypasses `support.unavailable`."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nA skip is a failure in CI.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
