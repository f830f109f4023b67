"""Schemathesis makes requests from our OpenAPI description; none may end in a 5xx.

TEST_OPENAPI_EXAMPLES sets the number of requests for each route, for a longer run.
"""

import json
import os
import re
import subprocess
import sys

import pytest

from tests.api.labs import add_system, key_of, share
from tests.databases import BACKENDS
from tests.kinds.running import SELF_CONTAINED, sample, start, work

SHORT = "8"
EXAMPLES = os.environ.get("TEST_OPENAPI_EXAMPLES", SHORT)

# Most requests name things that exist, so that they get past the 404.
CONFIGURATION = """
[dictionaries.systems]
values = ["{system}"]
[dictionaries.fits]
values = ["{fit}"]
[dictionaries.studies]
values = ["{study}"]
[dictionaries.tokens]
values = {tokens}
[dictionaries.examples]
values = ["binary"]
[parameters]
"path.name" = {{ dictionary = "examples", probability = 0.8 }}
"path.system_id" = {{ dictionary = "systems", probability = 0.8 }}
"path.fit_id" = {{ dictionary = "fits", probability = 0.8 }}
"path.study_id" = {{ dictionary = "studies", probability = 0.8 }}
"body.systems[*]" = {{ dictionary = "systems", probability = 0.8 }}
"path.token" = {{ dictionary = "tokens", probability = 0.8 }}
{others}
[[operations]]
include-method = "DELETE"
parameters = {{ "path.system_id" = "{spare_system}", "path.fit_id" = "{spare_fit}"{spares} }}
"""


# PostgreSQL refuses more than SQLite does, so it has the short run.
@pytest.mark.parametrize("lab", ["postgresql"] if EXAMPLES == SHORT else BACKENDS, indirect=True)
def test_no_request_ends_in_a_server_error(lab, tmp_path):
    api = lab.visitor()
    system = add_system(api)
    fit = lab.add_result(api, system)
    study = lab.add_finished_study(api, system)
    tokens, others, spares = [share(api, fit), share(api, study, "studies")], "", ""
    for kind in SELF_CONTAINED:
        job, spare = (work(lab.services.database, start(api, kind, sample(kind))) for _ in "12")
        tokens.append(share(api, job, kind.collection))
        others += f'"path.{kind.name}_id" = "{job}"\n'
        spares += f', "path.{kind.name}_id" = "{spare}"'
    spares += f', "path.study_id" = "{lab.add_finished_study(api, system)}"'
    configuration = CONFIGURATION.format(
        system=system,
        fit=fit,
        study=study,
        tokens=json.dumps(tokens),
        others=others,
        spares=spares,
        spare_system=add_system(api),
        spare_fit=lab.add_result(api, system),
    )
    (tmp_path / "schemathesis.toml").write_text(configuration)
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{lab.url}/api/v1/openapi.json"]
    command += ["--checks=not_a_server_error", "--phases=fuzzing", "--seed=1", "--no-color"]
    command += [f"--max-examples={EXAMPLES}", f"--header=Authorization: Bearer {key_of(api)}"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    print(run.stdout)
    assert run.returncode == 0, run.stdout + run.stderr
    operations = sum(map(len, api.get("/openapi.json").json()["paths"].values()))
    assert int(re.search(r"Tested: (\d+)", run.stdout)[1]) == operations
