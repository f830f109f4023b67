"""Small ThermoML records, as NIST's JSON or as XML."""

import json
from xml.sax.saxutils import escape

import numpy as np

COMPOUNDS = {"water": "H2O", "acetone": "C3H6O", "toluene": "C7H8"}
MASSES = np.array([18.01528, 58.07914, 92.13842])
L1, L2, L3 = (f"Liquid mixture {k}" for k in (1, 2, 3))
T, P, X = ("Temperature, K", L1), ("Pressure, kPa", L1), "Mole fraction"
LINE = np.array([[0.9, 0.09, 0.01], [0.05, 0.35, 0.6]])


def fractions(name=X, phases=(L1, L2), compounds=(1, 2)):
    return [(name, phase, k) for phase in phases for k in compounds]


def data_set(variables, properties, rows, phases=(L1, L2), size=3, assessment=None):
    """A quantity is (name, phase, compound, solvent); a property's value may be its whole node."""

    def described(k, short, name, phase, compound=None, solvent=()):
        owner = {"RegNum": {"nOrgNum": compound}} if compound else {}
        node = {f"n{short}Number": k, f"{short}PhaseID": {f"e{short}Phase": phase}}
        if solvent:
            node["Solvent"] = {"RegNum": [{"nOrgNum": each} for each in solvent]}
        if short == "Var":
            return node | {"VariableID": {"VariableType": {"eKind": name}} | owner}
        group = {"PropertyGroup": {"CompositionAtPhaseEquilibrium": {"ePropName": name}}}
        return node | {"Property-MethodID": group | owner} | (assessment or {})

    def values(short, row):
        nodes = (x if isinstance(x, dict) else {f"n{short}Value": float(x)} for x in row)
        return [{f"n{short}Number": k} | node for k, node in enumerate(nodes)]

    count = len(variables)
    return {
        "Component": [{"RegNum": {"nOrgNum": k + 1}} for k in range(size)],
        "PhaseID": [{"ePhase": phase} for phase in phases],
        "Variable": [described(k, "Var", *each) for k, each in enumerate(variables)],
        "Property": [described(k, "Prop", *each) for k, each in enumerate(properties)],
        "NumValues": [
            {
                "VariableValue": values("Var", row[:count]),
                "PropertyValue": values("Prop", row[count:]),
            }
            for row in rows
        ],
    }


def as_xml(tag, value):
    if isinstance(value, list):
        return "".join(as_xml(tag, each) for each in value)
    inner = (
        "".join(map(as_xml, value, value.values()))
        if isinstance(value, dict)
        else escape(str(value))
    )
    return f"<{tag}>{inner}</{tag}>"


def article(form, *data_sets):
    compounds = [
        {"RegNum": {"nOrgNum": k}, "sCommonName": [name], "sFormulaMolec": formula}
        for k, (name, formula) in enumerate(COMPOUNDS.items(), 1)
    ]
    whole = {"Compound": compounds, "PureOrMixtureData": list(data_sets)}
    return (json.dumps(whole) if form == "json" else as_xml("DataReport", whole)).encode()


def with_everything_stated():
    """Three tie lines at 200 kPa, whose acetone in the first liquid is uncertain by 0.002."""
    stated = {"PropUncertainty": {"nStdUncertValue": 0.002}}
    rows = [
        (300, 200, 0.99 - x, {"nPropValue": x} | stated, 0.05, 3 * x) for x in (0.02, 0.05, 0.09)
    ]
    return article("json", data_set([T, P], fractions(), rows))
