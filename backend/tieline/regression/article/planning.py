"""From data sets to an article's systems, and the fits that each will get. No Numba."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, replace

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.orientation import swapped_rows
from tieline.intake.roles import checked_roles, roles_of
from tieline.measurements import Measurements, RoleNames, mole_uncertainties
from tieline.regression.article.options import ArticleOptions
from tieline.regression.article.result import SAME_ISOTHERM, ArticleFit, ArticleSystem
from tieline.regression.joint.matching import identity_of
from tieline.regression.preparation import validate

MOST_DATA_SETS, MOST_FITS = 40, 200
# A fraction that was stated as exact has only this share of the others' errors left.
_ROUNDED_AWAY = 0.02
_UNNAMED = re.compile(r"component \d+")


def planned(
    data_sets: Sequence[Measurements], options: ArticleOptions, literature: int = 0
) -> list[tuple[Measurements, ArticleSystem]]:
    """Each system with its fits, still without results. Raises InputError if none can be tried."""
    if not data_sets:
        raise InputError("systems: an article needs at least one that is not from the literature")
    if (count := len(data_sets) + literature) > MOST_DATA_SETS:
        raise InputError(f"systems: an article takes at most {MOST_DATA_SETS}, not {count}")
    plan = []
    for data, notes in _merged(data_sets):
        data = raffinate_first(data)
        system = described(data)
        fits = [fit for model in options.models for fit in _fits(data, system, model, options)]
        plan.append((data, system.model_copy(update={"fits": fits, "notes": notes})))
    fits = [fit for _, system in plan for fit in system.fits]
    if all(fit.obstacle for fit in fits):
        raise InputError(f"{' + '.join(plan[0][1].components)}: {fits[0].obstacle}")
    if (count := sum(not fit.obstacle for fit in fits)) > MOST_FITS:
        raise InputError(
            f"that makes {count} fits, and an article takes at most {MOST_FITS}; choose fewer "
            "systems or models, or fit all temperatures together"
        )
    return plan


def _fits(
    data: Measurements, system: ArticleSystem, model: str, options: ArticleOptions
) -> list[ArticleFit]:
    """Where no temperature has enough tie lines of its own, they are fitted together."""

    def attempt(rows: list[int]) -> ArticleFit:
        try:
            validate(data.select(rows), options.for_model(model))
        except InputError as error:
            return ArticleFit(model=model, rows=rows, obstacle=str(error))
        return ArticleFit(model=model, rows=rows)

    together = [attempt([*range(len(data))])]
    if options.temperatures == "together" or len(system.levels) == 1:
        return together
    apart = [*map(attempt, system.levels)]
    if all(fit.obstacle for fit in apart):
        return together
    return apart + together * (options.temperatures == "both")


def raffinate_first(data: Measurements) -> Measurements:
    """Ordered by temperature, with the roles settled for every part of it."""
    data = data.select(np.argsort(data.temperatures, kind="stable"))
    roles = roles_of(data)
    first = swapped_rows(data.compositions) ^ (roles.raffinate if roles else 0)
    order = np.arange(len(data))[:, None], np.column_stack([first, 1 - first])
    return replace(
        data,
        compositions=data.compositions[order],
        uncertainties=None if data.uncertainties is None else data.uncertainties[order],
        roles=roles and roles.named(data.names),
    )


def as_literature(data: Measurements, systems: Sequence[ArticleSystem]) -> ArticleSystem:
    """Unless its roles were chosen, those of the system most like it, so that D and S compare."""
    names = dict(zip(_identities(data), data.names, strict=True))
    shared = ([names.get(s.identities[k], "") for k in s.roles or ()] for s in systems)
    best = max(shared, key=lambda own: sum(map(bool, own)))
    if not data.roles and sum(map(bool, best)) > 1:
        roles = roles_of(replace(data, roles=RoleNames(*best)))
        # With another third component, the carrier and the solvent may share a liquid.
        with suppress(InputError):
            named = roles and checked_roles(data, *astuple(roles.named(data.names)))
            data = replace(data, roles=named)
    return described(raffinate_first(data))


def described(data: Measurements) -> ArticleSystem:
    """The data on their own basis, without uncertainties: see `with_uncertainties`."""
    masses, roles = [c.molar_mass for c in data.components if c.molar_mass], roles_of(data)
    is_known = len(masses) == len(data.components)
    basis = data.basis if is_known else "mole"

    def own(x: Array) -> Array:
        weighed: Array = x * masses if basis == "mass" else x
        return weighed / weighed.sum(axis=-1, keepdims=True)  # type: ignore[no-any-return]

    unstated: list[float | None] = [None] * len(data.components)
    return ArticleSystem(
        components=data.names,
        identities=_identities(data),
        molar_masses=masses if is_known else None,
        basis=basis,
        source=data.source,
        roles=roles and (roles.solute, roles.carrier, roles.solvent),
        temperatures=data.temperatures.tolist(),
        pressures=data.stated("pressures"),
        tie_lines=own(data.compositions).tolist(),
        uncertainties=[(unstated, unstated)] * len(data),
        cloud_points=[
            (point.temperature, own(np.array(point.composition)).tolist())
            for point in data.cloud_points
        ],
    )


def with_uncertainties(system: ArticleSystem, data: Measurements) -> ArticleSystem:
    if (stated := data.uncertainties) is None:
        return system
    if system.basis == "mass":
        size, masses = len(system.components), np.array(system.molar_masses)
        phases = zip(
            np.reshape(system.tie_lines, (-1, size)), stated.reshape(-1, size), strict=True
        )
        stated = np.reshape([mass_uncertainties(w, u, masses) for w, u in phases], stated.shape)
    values = np.where(stated > 0, stated, np.array(None)).tolist()
    return system.model_copy(update={"uncertainties": [*map(tuple, values)]})


def mass_uncertainties(mass_fractions: Array, of_moles: Array, molar_masses: Array) -> Array:
    """What the file stated for one phase: the inverse of `mole_uncertainties`."""
    from scipy.optimize import least_squares  # slow to import

    stated, found = of_moles > 0, np.where(np.isnan(of_moles), np.nan, 0.0)
    if not stated.any():
        return found

    def misses(shares: Array, of: Array) -> Array:
        found[stated] = shares * of
        converted = mole_uncertainties(mass_fractions, found, molar_masses)
        ratios: Array = converted[stated] / of_moles[stated]
        return ratios - 1

    # The conversion is homogeneous, so this is the answer if all were stated alike.
    ones = np.ones(stated.sum())
    start = 1 / (misses(ones, ones) + 1)
    best = least_squares(misses, ones, bounds=(0, np.inf), args=(start,))
    found[stated] = np.where(best.x > _ROUNDED_AWAY, best.x * start, 0.0)
    return found


def _identities(data: Measurements) -> list[str]:
    found = [*map(identity_of, data.components)]
    return found if len({*found}) == len(found) else data.names


def _merged(data_sets: Sequence[Measurements]) -> list[tuple[Measurements, list[str]]]:
    """Files of one system at different temperatures become one, with a note."""
    groups: list[list[Measurements]] = []
    for data in data_sets:
        group = next((g for g in groups if all(_continues(one, data) for one in g)), None)
        if group is None:
            groups.append([data])
        else:
            group.append(data)
    note = "{} data sets of these components at different temperatures were taken as one system."
    return [(_joined(g), [note.format(len(g))]) if g[1:] else (g[0], []) for g in groups]


def _continues(one: Measurements, other: Measurements) -> bool:
    own, theirs = (dict(zip(_identities(d), d.components, strict=True)) for d in (one, other))
    if own.keys() != theirs.keys() or one.basis != other.basis or any(map(_UNNAMED.match, own)):
        return False
    masses = ((own[key].molar_mass, theirs[key].molar_mass) for key in own)
    apart = np.abs(one.temperatures[:, None] - other.temperatures).min() > SAME_ISOTHERM
    return bool(apart) and all(abs(a / b - 1) < 0.005 for a, b in masses if a and b)


def _joined(group: list[Measurements]) -> Measurements:
    first, keys = group[0], _identities(group[0])
    parts = [(data, [_identities(data).index(key) for key in keys]) for data in group]

    def stated(data: Measurements) -> Array:
        blank = np.full(data.compositions.shape, np.nan)
        return blank if data.uncertainties is None else data.uncertainties

    def roles(data: Measurements, order: list[int]) -> RoleNames:
        renamed = {data.names[k]: name for k, name in zip(order, first.names, strict=True)}
        return RoleNames(*(renamed.get(name, "") for name in vars(data.roles).values()))

    return Measurements(
        first.components,
        np.concatenate([data.temperatures for data in group]),
        np.concatenate([data.compositions[..., order] for data, order in parts]),
        first.basis,
        "; ".join(dict.fromkeys(data.source for data in group if data.source)),
        cloud_points=tuple(
            replace(point, composition=tuple(point.composition[k] for k in order))
            for data, order in parts
            for point in data.cloud_points
        ),
        pressures=np.array([p for data in group for p in data.stated("pressures")], dtype=float),
        uncertainties=np.concatenate([stated(data)[..., order] for data, order in parts]),
        roles=next((roles(data, order) for data, order in parts if data.roles), None),
    )
