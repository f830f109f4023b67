"""The same problems in `thermo`."""

import numpy as np
import thermo


def constants_of(size, **given):
    """A flash at given T and P needs no more, but `thermo` asks for these."""
    filler = {"Tcs": [600.0] * size, "Pcs": [5e6] * size, "omegas": [0.3] * size}
    constants = thermo.ChemicalConstantsPackage(
        **filler | given, MWs=[50.0] * size, CASs=[f"0-{k}" for k in range(size)]
    )
    heat = [thermo.HeatCapacityGas(poly_fit=(50.0, 2000.0, [40.0])) for _ in range(size)]
    return constants, thermo.PropertyCorrelationsPackage(
        constants, HeatCapacityGases=heat, skip_missing=True
    )


def cubic_constants(model):
    pascals = [1000.0 * p for p in model["Pc"]]
    return {"Tcs": model["Tc"], "Pcs": pascals, "omegas": model["omega"]}


def cubic_flash(problem):
    """Amounts and compositions, largest first."""
    model, feed = problem["model"], problem["feed"]
    constants, correlations = constants_of(len(feed), **cubic_constants(model))
    settings = {
        "eos_kwargs": cubic_constants(model) | {"kijs": model["kij"]},
        "HeatCapacityGases": correlations.HeatCapacityGases,
    }
    gas, liquid = (kind(thermo.SRKMIX, **settings) for kind in (thermo.CEOSGas, thermo.CEOSLiquid))
    flasher = thermo.FlashVLN(constants, correlations, liquids=[liquid, liquid], gas=gas)
    found = flasher.flash(T=problem["T"], P=1000 * problem["P"], zs=feed)
    order = np.argsort(found.betas)[::-1]
    return np.array(found.betas)[order], np.array([phase.zs for phase in found.phases])[order]


def cubic_ln_activities(problem, x):
    model = problem["model"]

    def ln_phi(x):
        settings = cubic_constants(model) | {"kijs": model["kij"], "zs": list(x)}
        eos = thermo.SRKMIX(T=problem["T"], P=1000 * problem["P"], **settings)
        roots = [getattr(eos, name) for name in ("lnphis_l", "lnphis_g") if hasattr(eos, name)]
        return np.array(min(roots, key=lambda root: np.dot(x, root)))

    pure = [ln_phi(corner)[i] for i, corner in enumerate(np.eye(len(x)))]
    return np.log(x) + ln_phi(x) - pure
