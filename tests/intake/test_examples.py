from importlib.resources import files

import pytest

from tieline.intake import examples, read_bytes
from tieline.intake.examples.simulate import SIMULATIONS, write

CONTENTS = {key: example.content() for key, example in examples.EXAMPLES.items()}
CONTENTS["template"] = examples.template()


@pytest.mark.parametrize("name", CONTENTS)
def test_an_example_is_clean_and_says_that_it_is_simulated(name):
    measurements = read_bytes(CONTENTS[name], name)
    assert measurements.notes == ()
    assert "simulated" in measurements.source


@pytest.mark.parametrize("simulation", SIMULATIONS, ids=lambda simulation: simulation.filename)
def test_the_script_writes_the_bundled_file(simulation, tmp_path):
    write(simulation, tmp_path)
    written, bundled = (
        (folder / simulation.filename).read_text("utf-8") for folder in (tmp_path, files(examples))
    )
    assert written == bundled
