"""The form as a problem or a fit fills it in."""

from itertools import permutations

import numpy as np

from tieline.calculator.problem import EquilibriumProblem
from tieline.jobs.kinds.equilibrium import EquilibriumRequest
from tieline.models.stated import Fitted, Liquid, Srk
from tieline.models.vapour import Correlation, VapourPressure
from tieline.regression.result import FitResult
from tieline.regression.verdict import Verdict
from tieline.report.steering import departures
from tieline.web.equilibrium.layout import PRESSURE_FORMS, SEARCH_NUMBERS, form_key
from tieline.web.equilibrium.sheet import SRK_DEFAULTS, KeptFit, Sheet, as_text


def sheet_of(request: EquilibriumRequest) -> Sheet:
    problem, options = request.problem, request.options
    keys = [f"c{k}" for k in range(1, len(problem.components) + 1)]
    sheet = Sheet({"components": " ".join(keys), "title": problem.name})
    texts = sheet.texts
    texts |= {f"name.{key}": name for key, name in zip(keys, problem.components, strict=True)}
    texts |= {"T": as_text(problem.T), "P": as_text(problem.P)}
    _fill_model(sheet, problem)
    _fill_reactions(sheet, problem)
    texts |= {f"feed.{c}": as_text(n) for c, n in zip(sheet.fed, problem.feed, strict=True)}
    texts |= {"optimizer": options.optimizer, "finish": options.finish}
    texts |= {key: as_text(getattr(options, key)) for key in SEARCH_NUMBERS}
    for key, value in options.controls.items():
        texts[f"control.{options.optimizer}.{key}"] = as_text(value)
    return sheet


def sheet_of_fit(result: FitResult) -> Sheet:
    """The feed starts as the midpoint of the middle tie line."""
    temperatures = [line.T for line in result.tie_lines]
    line = result.tie_lines[len(temperatures) // 2]
    model = Fitted(
        kind="fit",
        model=result.model,
        parameters=result.parameters,
        measured=(min(temperatures), max(temperatures)),
        faults=result.faults,
    )
    feed = np.mean(line.measured, axis=0).round(4).tolist()
    problem = EquilibriumProblem(
        components=result.components,
        T=line.T,
        feed=feed,
        model=model,
        remarks=[" ".join([*verdict_words(result.verdict), departures(result.options)]).strip()],
    )
    return sheet_of(EquilibriumRequest(problem=problem))


def verdict_words(verdict: Verdict) -> list[str]:
    """The faults of an unsound fit go with its model."""
    words = [f"The verdict on these parameters: {verdict.headline.lower()}.", verdict.match.detail]
    words += [f"{verdict.use.summary}.", verdict.use.detail]
    return list(filter(None, words))


def _fill_model(sheet: Sheet, problem: EquilibriumProblem) -> None:
    model, keys, texts = problem.model, sheet.components, sheet.texts
    texts["model"] = model.kind if isinstance(model, Fitted) else form_key(model.record, model.form)
    if isinstance(model, Fitted):
        liquid = model.model_copy(update={"vapor": None})
        texts["fit"] = KeptFit(
            components=problem.components, model=liquid, remarks=problem.remarks
        ).model_dump_json()
    elif isinstance(model, Srk):
        values = (model.Omega_a, model.Omega_b, *model.m_coefficients)
        for (key, usual), value in zip(SRK_DEFAULTS.items(), values, strict=True):
            texts[key] = "" if value == usual else as_text(value)
    for name in sheet.model.constants:
        for key, value in zip(keys, getattr(model, name) or [], strict=False):
            texts[f"{name}.{key}"] = as_text(value)
    for parameter in sheet.form.pairs:
        for i, j in permutations(range(len(keys)), 2):
            value = getattr(model, parameter.key)[i][j]
            texts.setdefault(sheet.pair_field(parameter, keys[i], keys[j]), as_text(value))
    if isinstance(model, Liquid) and model.vapor:
        texts["vapour"] = "on"
        for key, entry in zip(keys, model.vapor.psat, strict=True):
            texts |= pressure_texts(entry, key)


def pressure_texts(entry: VapourPressure, key: str) -> dict[str, str]:
    given = {name: getattr(entry, name) for name in PRESSURE_FORMS[entry.form].coefficients}
    if isinstance(entry, Correlation) and entry.valid:
        given["from"], given["to"] = entry.valid
    texts = {f"psat.{entry.form}.{name}.{key}": as_text(v) for name, v in given.items()}
    return texts | {f"psat.form.{key}": entry.form}


def _fill_reactions(sheet: Sheet, problem: EquilibriumProblem) -> None:
    keys, texts = sheet.components, sheet.texts
    texts["reactions"] = " ".join(f"r{k + 1}" for k in range(len(problem.reactions)))
    texts["feed_kind"] = problem.feed_kind if problem.reactions else "real"
    texts |= {f"reference.{keys[k]}": "on" for k in problem.reference_components}
    for key, reaction in zip(sheet.reactions, problem.reactions, strict=True):
        texts |= {
            f"nu.{key}.{c}": as_text(nu or None) for c, nu in zip(keys, reaction.nu, strict=True)
        }
        texts[f"K.{key}"] = as_text(reaction.K)
        if reaction.lnK is not None:
            texts[f"constant.{key}"] = "lnK"
            texts |= {f"lnK.{term}.{key}": as_text(value) for term, value in reaction.lnK}
