"""Estimates for the pairs that no data set informs."""

from collections.abc import Sequence

import numpy as np

from tieline.intake.lookup.substances import Substance
from tieline.models.catalogue import MODELS
from tieline.models.parameters import Parameters, ParameterSet
from tieline.progress import Tracker
from tieline.regression.joint.setup import JointSetup
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import UNGUARDED
from tieline.regression.options import FitOptions
from tieline.regression.prior import USUAL_ALPHA, pair_prior
from tieline.regression.problem import Problem
from tieline.regression.starts import random_starts
from tieline.regression.variables import variables_of

STARTS = 12
# NRTL cannot part a pair widely at the usual α.
ALPHA_IF_SPLIT = 0.2


def estimated_pair(
    pair: Sequence[Substance],
    temperature: float,
    model: str,
    r: list[float] | None = None,
    q: list[float] | None = None,
) -> ParameterSet | None:
    """The parameters that best follow modified UNIFAC, with a = 0; None without an estimate."""
    prior, at = pair_prior(pair[0], pair[1], (temperature, temperature)), np.array([temperature])
    if prior.ln_gammas is None:
        return None
    alpha = (
        {"alpha": ALPHA_IF_SPLIT if prior.is_split else USUAL_ALPHA}
        if "alpha" in MODELS[model].extras
        else {}
    )
    options = FitOptions.model_validate({"model": model, "r": r, "q": q, **alpha})
    variables = variables_of(list(prior.names), at, options)
    with Problem([prior.block(variables.model, 1.0)], options, Tracker(), 1, variables) as problem:
        starts = np.vstack(
            [problem.centre, random_starts(problem, np.random.default_rng(1), STARTS)]
        )
        effort = Effort(problem.objective, iterations=40, tolerance=1e-5)
        batch = problem.descend(starts, problem.guard(UNGUARDED), effort)
    return variables.decode(batch.points[batch.costs.argmin()])


def offered(setup: JointSetup, problem: Problem) -> list[ParameterSet]:
    temperature, offers = float(np.median(problem.temperatures)), []
    for names in setup.missing:
        problem.tracker.heartbeat()
        sizes = setup.variables.part(set(names), {}, list(names))
        pair = [setup.substances[name] for name in names]
        offers.append(estimated_pair(pair, temperature, setup.options.model, sizes.r, sizes.q))
    return [offer for offer in offers if offer]


def with_offers(parameter_set: ParameterSet, offers: Sequence[ParameterSet]) -> ParameterSet:
    matrices = {name: np.array(m) for name, m in parameter_set.parameters.matrices.items()}
    for offer in offers:
        rows = [parameter_set.components.index(name) for name in offer.components]
        for name, matrix in offer.parameters.matrices.items():
            matrices[name][np.ix_(rows, rows)] = matrix
    values = parameter_set.parameters.model_dump() | {n: m.tolist() for n, m in matrices.items()}
    return parameter_set.model_copy(update={"parameters": Parameters(**values)})
