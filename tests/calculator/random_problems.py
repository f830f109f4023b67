"""Seeded problems that nobody has solved before."""

import numpy as np

# Tc/K, Pc/kPa and ω of methane, ethane, propane, butane, hexane, decane, N2, CO2, H2S and water.
CRITICAL = np.array(
    [
        [190.6, 4599, 0.011],
        [305.3, 4872, 0.099],
        [369.8, 4248, 0.152],
        [425.1, 3796, 0.200],
        [507.6, 3025, 0.301],
        [617.7, 2110, 0.492],
        [126.2, 3400, 0.038],
        [304.1, 7377, 0.224],
        [373.5, 8963, 0.094],
        [647.1, 22064, 0.344],
    ]
)


def symmetric(values):
    upper = np.triu(values, 1)
    return upper + upper.T


def liquid_parameters(random, model, size):
    """As a fit would give them."""
    off = 1 - np.eye(size)
    values = {"b": (0 * off).tolist()}
    if model == "nrtl":
        alpha = symmetric(random.uniform(0.1, 0.47, (size, size)))
        tau = random.uniform(-1.5, random.choice([3, 5, 9]), (size, size))
        return values | {"a": (tau * off).tolist(), "alpha": alpha.tolist()}
    r = random.uniform(0.9, 7, size)
    values |= {"r": r.tolist(), "q": (r * random.uniform(0.75, 1.4, size)).tolist()}
    return values | {"a": (random.uniform(-2, 0.9, (size, size)) * off).tolist()}


def plain(random, model, size, **more):
    feed = random.dirichlet(np.full(size, random.choice([0.5, 1, 3])))
    names = [f"c{k}" for k in range(size)]
    return {"components": names, "T": 300, "feed": feed.tolist(), "model": model} | more


def liquid(random, model, size=3):
    parameters = liquid_parameters(random, model, size)
    return plain(random, {"kind": "fit", "model": model, "parameters": parameters}, size)


def boiling(random, model, size=3):
    problem = liquid(random, model, size)
    pressures = 100 * np.exp(random.normal(-0.7, random.choice([0.1, 1, 3]), size))
    problem["model"]["vapor"] = {"psat": [{"form": "value_kPa", "value": p} for p in pressures]}
    return problem | {"P": 100}


def cubic(random, size, among=10):
    tc, pc, omega = CRITICAL[random.choice(among, size, replace=False)].T
    kij = symmetric(random.uniform(0, random.choice([0.02, 0.15]), (size, size)))
    model = {"Tc": tc.tolist(), "Pc": pc.tolist(), "omega": omega.tolist(), "kij": kij.tolist()}
    conditions = {"T": tc.mean() * random.uniform(0.55, 1.1), "P": 10 ** random.uniform(1.5, 4.3)}
    return plain(random, {"kind": "SRK"} | model, size, **conditions)


def reacting(random, problem, count, largest_ln_k=5):
    """The last `count` components are made from the others, and any may be missing at first."""
    size, reactions = len(problem["components"]), []
    for k in range(count):
        nu = np.zeros(size)
        used = random.permutation(size - count + k)[: random.integers(1, 3)]
        nu[used], nu[size - count + k] = -random.integers(1, 3, len(used)), random.integers(1, 3)
        spare = [i for i in range(size - count) if nu[i] == 0]
        if k == 0 and spare and nu.sum() < 0 and random.random() < 0.4:
            nu[spare[0]] = 1
        reactions.append({"nu": nu.tolist(), "lnK": {"a": random.uniform(-1, 1) * largest_ln_k}})
    feed = np.array(problem["feed"]) * (random.random(size) < 0.75)
    feed[random.integers(size)] += 0.1
    return problem | {"reactions": reactions, "feed": feed.tolist(), "feed_kind": "real"}
