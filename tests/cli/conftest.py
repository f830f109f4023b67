import json
from dataclasses import dataclass

import pytest

from tieline.cli import main
from tieline.intake.examples import EXAMPLES, template
from tieline.intake.examples.simulate import ALPHA, SIMULATIONS


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def json_lines(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]

    def refusal(self):
        assert (self.status, self.out) == (2, "")
        return self.err


@pytest.fixture
def tieline(capsys, tmp_path, monkeypatch):
    """Runs a command beside acid.csv, acetone.csv and the true parameters, acetone.json."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "acid.csv").write_bytes(EXAMPLES["acetic-acid"].content())
    (tmp_path / "acetone.csv").write_bytes(template())
    (truth,) = (simulation for simulation in SIMULATIONS if simulation.filename == "template.csv")
    values = {"a": [[0] * 3] * 3, "b": truth.b, "alpha": [[ALPHA] * 3] * 3}
    parameters = {"components": list(truth.molar_masses), "model": "nrtl", "parameters": values}
    (tmp_path / "acetone.json").write_text(json.dumps(parameters))

    def run(command):
        try:
            status = main(command.split())
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
