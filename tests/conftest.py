"""What holds for every test."""

import os

import pytest


@pytest.fixture(autouse=True, scope="session")
def _away_from_the_users_data(tmp_path_factory):
    """Settings in the developer's shell must not point a test at real data."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("TIELINE_DATABASE_URL", "TIELINE_REDIS_URL", "TIELINE_MODE"):
            patch.delenv(name, raising=False)
        patch.setenv("TIELINE_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


def pytest_sessionfinish(session):
    """In CI any skip fails the run, including one that bypasses `support.unavailable`."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nA skip is a failure in CI.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
