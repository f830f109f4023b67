"""Clapeyron.jl's CSV tables. Its reader skips their first line, so the verdict stands there."""

import csv
import io
import json
import zipfile
from collections.abc import Iterable, Sequence

from tieline.models.parameters import ParameterSet
from tieline.report.exports.identities import molar_masses
from tieline.report.exports.origins import given_pairs, provenance_of
from tieline.report.exports.provenance import (
    as_file,
    brief_statements,
    energy_at_one_temperature,
    in_ascii,
    one_line,
    statements,
)
from tieline.report.tables import as_text
from tieline.wording import listed


def clapeyron_caution(result: ParameterSet) -> str | None:
    """Its NRTL does without molar masses."""
    if result.model != "uniquac":
        return None
    both = zip(result.components, molar_masses(result), strict=True)
    unknown = [f"“{name}”" for name, mass in both if mass is None]
    if not unknown:
        return None
    return (
        f"No molar mass is known for {listed(unknown)}, so Mw is NaN. Activity coefficients do "
        "not depend on it; fill it in for anything by mass."
    )


def render_clapeyron(result: ParameterSet) -> bytes:
    """One table for NRTL; for UNIQUAC an archive of two, with a note."""
    values, names = result.parameters, [as_text(one_line(name)) for name in result.components]
    pairs = sorted(cell for p in given_pairs(result) for cell in ((p.i, p.j), (p.j, p.i)))
    if result.model == "nrtl" and values.alpha:
        matrices = values.a, values.b, values.alpha
        rows = ([names[i], names[j], *(m[i][j] for m in matrices)] for i, j in pairs)
        return _table(result, "NRTL Unlike", ["species1", "species2", "a", "b", "c"], rows)

    assert values.r is not None
    assert values.q is not None
    kelvin, words = energy_at_one_temperature(result)
    energies, masses = kelvin.tolist(), [mass or "NaN" for mass in molar_masses(result)]
    # Julia reads $ in a string as code.
    species = json.dumps(names, ensure_ascii=False).replace("$", r"\$")
    note = [
        "Unpack the archive, start Julia in its folder, and load the model with:",
        "using Clapeyron",
        f'model = UNIQUAC({species}; userlocations = ["UNIQUAC_like.csv", "UNIQUAC_unlike.csv"], '
        "puremodel = BasicIdeal)",
        "",
        *filter(None, [clapeyron_caution(result)]),
        *statements(result, f"In K, Clapeyron's a = -{words}."),
    ]
    files = {
        "UNIQUAC_unlike.csv": _table(
            result,
            "UNIQUAC Unlike",
            ["species1", "species2", "a"],
            ([names[i], names[j], energies[i][j]] for i, j in pairs),
        ),
        "UNIQUAC_like.csv": _table(
            result,
            "UNIQUAC Like",
            ["species", "r", "q", "q_p", "Mw"],
            zip(names, values.r, values.q, values.q, masses, strict=True),
        ),
        "README.txt": as_file([one_line(statement) for statement in note]),
    }
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as folder:
        for name, content in files.items():
            folder.writestr(zipfile.ZipInfo(name), content)
    return archive.getvalue()


def _table(
    result: ParameterSet, title: str, header: list[str], rows: Iterable[Sequence[object]]
) -> bytes:
    text = io.StringIO()
    sources = (f"Source: {source}" for source in provenance_of(result).sources)
    remarks = in_ascii(" ".join([*brief_statements(result), *sources]))
    # Plain, so that readers agree on where the line ends whatever they make of quotes.
    remarks = remarks.replace('"', "'").replace(",", ";")
    heading = [["Clapeyron Database File", as_text(remarks)], [f"{title} Parameters"], header]
    csv.writer(text, lineterminator="\n").writerows([*heading, *rows])
    return text.getvalue().encode()
