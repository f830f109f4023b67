"""Random tie lines, written in random combinations of the forms that people use."""

import csv
import io
import random
from dataclasses import dataclass

import numpy as np
import openpyxl

NAMES = ["water", "toluene", "1,2-propanediol", "acetic acid", "n-hexane"]
MASSES = np.array([18.015, 92.141, 76.095, 60.052, 86.178])
LABELS = [
    ("Organic phase", "Aqueous phase"),
    ("extract", "raffinate"),
    ("Top", "Bottom"),
    ("Phase 1", "Phase 2"),
    ("water-rich phase", "solvent-rich phase"),
]
MARKS = [("I", "II"), ("1", "2"), ("A", "B"), ("org", "aq"), ("top", "bottom"), ("E", "R")]
HEADERS = ["marked", "suffixed", "two rows", "numbered", "x and w", "row per phase", "none"]


@dataclass
class Sample:
    content: bytes
    options: dict
    names: list | None
    temperatures: list
    moles: np.ndarray


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def thermoml(names, datasets):
    """A data set is (variables, properties, rows); a quantity is "T" or (compound, liquid)."""

    def compound(k):
        return f"<RegNum><nOrgNum>{k}</nOrgNum></RegNum>"

    def described(quantity):
        if quantity == "T":
            return "Temperature, K", "", "Liquid mixture 1"
        return "Mole fraction", compound(quantity[0]), f"Liquid mixture {quantity[1]}"

    parts = ['<?xml version="1.0"?><DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">']
    for k, name in enumerate(names, 1):
        parts.append(f"<Compound>{compound(k)}<sCommonName>{name}</sCommonName></Compound>")
    for variables, properties, rows in datasets:
        parts.append("<PureOrMixtureData>")
        parts += [f"<Component>{compound(k + 1)}</Component>" for k in range(len(names))]
        parts += [f"<PhaseID><ePhase>Liquid mixture {k}</ePhase></PhaseID>" for k in (1, 2)]
        for k, (name, owner, phase) in enumerate(map(described, variables)):
            parts.append(
                f"<Variable><nVarNumber>{k}</nVarNumber><VariableID><VariableType><e>{name}</e>"
                f"</VariableType>{owner}</VariableID><VarPhaseID><eVarPhase>{phase}</eVarPhase>"
                "</VarPhaseID></Variable>"
            )
        for k, (name, owner, phase) in enumerate(map(described, properties)):
            parts.append(
                f"<Property><nPropNumber>{k}</nPropNumber><Property-MethodID><ePropName>{name}"
                f"</ePropName>{owner}</Property-MethodID><PropPhaseID><ePropPhase>{phase}"
                "</ePropPhase></PropPhaseID></Property>"
            )
        for row in rows:
            parts.append("<NumValues>")
            for k, value in enumerate(row):
                tag, short = ("Variable", "Var") if k < len(variables) else ("Property", "Prop")
                number = k if k < len(variables) else k - len(variables)
                parts.append(
                    f"<{tag}Value><n{short}Number>{number}</n{short}Number>"
                    f"<n{short}Value>{value}</n{short}Value></{tag}Value>"
                )
            parts.append("</NumValues>")
        parts.append("</PureOrMixtureData>")
    return "\n".join([*parts, "</DataReport>"]).encode()


def random_sample(seed):
    pick = random.Random(seed).choice
    count, style, basis = pick([2, 3, 3, 4, 5]), pick(HEADERS), pick(["mole", "mass"])
    container = pick([",", ";", "\t", " ", "xlsx"])
    if container == " " and style in ("two rows", "row per phase", "suffixed"):
        container = "\t"
    names = NAMES[:count]
    parts = np.random.default_rng(seed).multinomial(
        10_000, np.random.default_rng(seed).dirichlet(np.ones(count), (6, 2))
    )
    temperatures = [298.15] * 3 + [pick([298.15, 313.15])] * 3
    percent, comma = pick([False, True]), pick([False, True])
    decoration = pick(["", "", "(4)", " ± 0.004"])
    zero = pick(["0", "n.d.", "<0.0001"])
    if count > 2:
        parts[0, 0, 0], parts[0, 0, 1] = parts[0, 0, 0] + parts[0, 0, 1], 0

    def number(part):
        text = f"{part / 100:.2f}" if percent else f"{part / 10_000:.4f}"
        text = text + decoration if part else zero
        return text.replace(".", ",") if comma and text != "n.d." else text

    by_difference = style == "numbered" and count > 2 and pick([False, True])
    shown = range(count - by_difference)
    order = [(p, k) for p in (0, 1) for k in shown]
    if style not in ("two rows", "row per phase") and pick([False, True]):
        order.sort(key=lambda pair: pair[1])
    header, options = _header(style, order, names, basis, pick), {"basis": basis}
    place = pick(["column", "lines"] if style != "none" else ["lines"])
    heading, shift = pick([("T/K", 0), ("t/°C", 273.15), ("T (K)", 0)])
    extra = style != "none" and pick([False, True])
    rows = [["Table 2. Tie lines of " + " + ".join(f"{n} ({k})" for k, n in enumerate(names, 1))]]
    rows.append([])
    for k, line in enumerate(header, 1):
        is_last = k == len(header)
        before = [heading if is_last else ""] * (place == "column")
        rows.append(before + line + (["D", "S"] if is_last and extra else []))
    labels = pick(LABELS)
    for k, (kelvin, line) in enumerate(zip(temperatures, parts, strict=True)):
        if place == "lines" and k % 3 == 0:
            rows.append([f"T = {kelvin - shift:.2f} {'°C' if shift else 'K'}"])
        before = [f"{kelvin - shift:.2f}"] * (place == "column")
        after = [f"{0.5 + k / 7:.2f}", f"{30 / (k + 1):.1f}"] * extra
        if style == "row per phase":
            rows += [[*before, labels[p], *map(number, line[p]), *after] for p in (0, 1)]
        else:
            rows.append(before + [number(line[p, j]) for p, j in order] + after)
    rows += pick([[], [[], ["Standard uncertainties are u(T) = 0.05 K and u(p) = 1 kPa."]]])
    if basis == "mass":
        rows.insert(0, ["# molar_mass: " + "; ".join(map(str, MASSES[:count]))])
    moles = parts / (MASSES[:count] if basis == "mass" else 1)
    moles = moles / moles.sum(axis=2, keepdims=True)
    return Sample(_saved(rows, container, pick), options, names, temperatures, moles)


def _header(style, order, names, basis, pick):
    marks, labels, case = pick(MARKS), pick(LABELS), pick([str, str.upper, str.lower])
    symbol = "x" if basis == "mole" else "w"
    if style == "marked":
        return [[case(f"{names[k]} ({marks[p]})") for p, k in order]]
    if style == "suffixed":
        return [[case(f"{symbol}_{names[k]}_{marks[p]}") for p, k in order]]
    if style == "two rows":
        return [[case(labels[p]) * (k == 0) for p, k in order], [names[k] for _, k in order]]
    if style == "numbered":
        form = pick(["{s}{k}_{m}", "{s}{k}({m})", "{s}{k}^{m}"])
        return [[form.format(s=symbol, k=k + 1, m=marks[p]) for p, k in order]]
    if style == "x and w":
        return [[f"{'xw'[p]}{k + 1}" for p, k in order]]
    return [["Phase", *names]] if style == "row per phase" else []


def _saved(rows, container, pick):
    if container == "xlsx":
        return workbook({"Notes": [["Measured in May"]], "LLE": rows})
    ending = pick(["\n", "\r\n", "\r"])
    if container == " ":
        text = ending.join(pick([" ", "\u00a0"]).join(row) for row in rows)
    else:
        stream = io.StringIO()
        csv.writer(stream, delimiter=container, lineterminator=ending).writerows(rows)
        text = stream.getvalue()
    return text.encode(pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
