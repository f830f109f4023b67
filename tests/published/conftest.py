from contextlib import closing

import pytest

from tests.cli.conftest import tieline  # noqa: F401
from tests.databases import database, settings  # noqa: F401
from tests.published.library import database_in, with_sample


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    with closing(database_in(with_sample(tmp_path_factory.mktemp("sample")))) as indexed:
        yield indexed
