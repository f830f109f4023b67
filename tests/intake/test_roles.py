"""Solute, carrier and solvent: the guess, the user's choice, and the results that carry them."""

import itertools
from dataclasses import replace

import pytest

import tieline
from tests.report import results
from tests.support import shared
from tieline.intake.roles import checked_roles, roles_of
from tieline.measurements import RoleNames
from tieline.report.figures.view import Scene, View

# As the titles of the articles have it: a part of the name of the solute, carrier and solvent.
PUBLISHED = {
    "hexane_toluene_sulfolane_303.15k": ("toluene", "hexane", "sulfolane"),
    "sulfolane_heptane_toluene_*": ("toluene", "heptane", "sulfolane"),
    "1-3-dimethylimidazolium-methylsulfate_toluene_heptane_313.2k": ("tol", "hept", "imid"),
    "heptane_thiophene_4-hexyl-*": ("thiophene", "heptane", "morpholinium"),
    "acetone_heptane_1-butyl-*": ("acetone", "heptane", "imidazolium"),
    "2-methylphenol_4-methylpentan-2-one_water_343.15k": ("phenol", "water", "pentan-2-one"),
    "4-methyl-2-pentanol_water_phosphoric-acid_298.2k": ("acid", "water", "pentanol"),
    "methanol_toluene_decane_*": ("toluene", "decane", "methanol"),
}


@pytest.mark.parametrize(("pattern", "expected"), PUBLISHED.items())
def test_the_guess_is_the_authors_in_any_order_of_columns_and_phases(pattern, expected):
    data = tieline.read(next(shared("data/ternary").glob(f"{pattern}.csv")))
    for order, step in itertools.product(itertools.permutations(range(3)), (1, -1)):
        measured = data.compositions[:, ::step][:, :, order]
        components = tuple(data.components[k] for k in order)
        turned = tieline.Measurements(components, data.temperatures, measured)
        roles = roles_of(turned)
        assert all(part in turned.names[k] for part, k in zip(expected, roles, strict=False))
        assert measured[:, :, roles.solvent].sum(axis=0).argmax() == roles.extract


def test_a_choice_outranks_the_guess_and_a_lost_name_does_not():
    data = results.ternary().measurements()
    guess = roles_of(replace(data, roles=None))
    turned = checked_roles(data, guess.solute + 1, guess.solvent + 1, guess.carrier + 1)
    chosen = roles_of(replace(data, roles=turned))
    assert chosen == (guess.solute, guess.solvent, guess.carrier, guess.raffinate)
    assert roles_of(replace(data, roles=replace(turned, solvent="a blend"))) == chosen


def test_a_choice_that_cannot_be_meant_is_refused():
    data = results.ternary().measurements()
    with pytest.raises(tieline.InputError, match="three components"):
        checked_roles(data, 1, 1, 2)
    with pytest.raises(tieline.InputError, match="carrier"):
        checked_roles(data, 2, "nothing", 3)
    with pytest.raises(tieline.InputError, match="same liquid"):
        checked_roles(data, 1, 2, 3)
    with pytest.raises(tieline.InputError, match="binary"):
        checked_roles(results.binary().measurements(), 1, 2, 3)


def test_a_result_carries_its_roles_to_every_figure():
    result = results.ternary()
    first, second, third = result.components
    assert result.roles == RoleNames(second, first, third)
    assert result.model_copy(update={"roles": None}).find_roles() == result.find_roles()
    turned = result.with_roles(RoleNames(second, third, first))
    again = tieline.FitResult.model_validate_json(turned.model_dump_json())
    scene = Scene(again)
    assert (scene.solute, scene.carrier, scene.solvent) == (1, 2, 0)
    assert scene.extract == 1 - Scene(result).extract
    assert Scene(again, View(solvent=3)).roles == Scene(result).roles
    assert results.binary().roles is None
