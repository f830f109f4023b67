"""The default fit against the best sound fit known, as judged by a solver that is not ours."""

import pytest

import tieline
from tests.regression.test_published_data import row_for
from tests.support import referee, shared

# In half of these the lowest residual is unsound, so the limits decide the answer.
SETS = [
    "acids/water_acetic-acid_4-methylpentan-2-one_288.2k.csv",
    "acids/water_formic-acid_3-methylbutan-1-ol_291.15k.csv",
    "ionic_liquids/03_benzene_hexane_1-ethyl-3-methylimidazolium-ethyl-sulfate_313.2k.csv",
    "ionic_liquids/13_toluene_heptane_1-butylpyridinium-tetrafluoroborate_313.2k.csv",
    "ternary/sulfolane_heptane_toluene_348.15k.csv",
    "ternary/methyl-ethanoate_methanol_dodecane_308.15k.csv",
    "ternary/water_d-glucose_1-butyl-3-methylimidazolium-tetrafluoroborate_298.15k.csv",
    "ternary/beta-pinene_water_acetone_298.15k.csv",
    "ternary/2-methoxy-2-methylpropane_phenol_water_313.15k.csv",
    "ternary/methanol_toluene_cyclohexane_298.15k.csv",
    "ternary/butanone_butan-2-ol_water_323.15k.csv",
    "ternary/ethanol_ethyl-octadecanoate_glycerol_313.15k.csv",
]


@pytest.mark.parametrize("name", SETS)
def test_the_default_fit_is_sound_and_reaches_the_best_known(name):
    path = shared(f"data/{name}")
    result = tieline.fit(tieline.read(path))
    data = referee().read_tie_lines(path)[1:]
    truth = referee().judge(*data, result.model, result.parameters.model_dump())
    assert (result.faults, truth["faults"]) == ([], [])
    assert result.rmsd == pytest.approx(truth["rmsd"], abs=2e-5)
    assert truth["rmsd"] <= 1.02 * float(row_for("best_known.csv", name)["rmsd"])
