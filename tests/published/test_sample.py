"""The sample of the real archive, against tables that were made from it independently."""

import tarfile

import numpy as np
import pytest

from tests.published.library import SAMPLE, add, database_in, packed
from tests.support import shared
from tieline import read, read_data_sets
from tieline.binary_data import BinaryData, kind_of
from tieline.intake.draft import Answers, make_draft
from tieline.measurements import Component
from tieline.published.finding import Literature, inquiry_of, words_in
from tieline.published.identity import substance_of
from tieline.published.sets import load_sets
from tieline.published.solvents import published_solvents
from tieline.store.published import Wanted, find_sets

OTHER_NAMES = {
    "water": "H2O",
    "propan-2-ol": "isopropanol",
    "diisopropyl ether": "DIPE",
    "dimethyl carbonate": "616-38-6",
    "methanol": "Methyl Alcohol",
    "ethanol": "EtOH",
    "ethyl acetate": "ethyl ethanoate",
    "methyl ethanoate": "methyl acetate",
    "heptane": "n-heptane",
    "N-formylmorpholine": "4-formylmorpholine",
    "toluene": "methylbenzene",
    "sulfolane": "126-33-0",
    "acetonitrile": "MeCN",
    "butan-1-ol": "1-butanol",
    "benzene": "71-43-2",
}


def rows(data, order=None):
    """One for each point, whatever the order of the phases."""
    if isinstance(data, BinaryData):
        data = data.swapped() if order and order[0] else data
        return np.array([data.T, data.x, data.values, data.y or [None] * len(data)], dtype=float).T
    phases = data.compositions[:, :, order or slice(None)]
    return np.column_stack([data.temperatures, phases.mean(axis=1), np.ptp(phases, axis=1)])


def has_rows(table, wanted):
    alike = np.isclose(wanted[:, None], table, rtol=2e-4, atol=2e-5) | np.isnan(wanted[:, None])
    return alike.all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("rename", [str, OTHER_NAMES.get], ids=["own names", "other names"])
def test_every_set_of_the_processes_is_found_with_the_same_numbers(sample, rename):
    paths = sorted(shared("data/joint").glob("process_*/*.csv"))
    assert len(paths) == 52
    for path in paths:
        (data,) = read_data_sets(path)
        literature = Literature(sample, [Component(rename(name)) for name in data.names])
        sets = [
            each
            for each in literature.on(literature.components)
            if each.kind == kind_of(data) and each.doi in data.source
        ]
        tables = [
            rows(each.data, [*map(each.about.substances.index, literature.substances)])
            for each in load_sets(sample, sets)
        ]
        assert any(has_rows(table, rows(data)) for table in tables), path


def test_the_index_holds_what_an_upload_of_the_record_gives_and_so_does_its_file(sample, tmp_path):
    """Also from the XML, for a spread of the articles."""
    with tarfile.open(shared(SAMPLE)) as archive:
        members = [m for m in archive if m.name.endswith(".xml") and m.size < 110_000][::4]
        files = {member.name: archive.extractfile(member).read() for member in members}
    add(from_xml := database_in(tmp_path), packed(tmp_path / "xml.tar", files, "w"))
    kinds = set()
    for name, content in files.items():
        wanted = Wanted(doi=name.removesuffix(".xml"))
        sets, twins = (load_sets(each, find_sets(each, wanted)) for each in (sample, from_xml))
        assert [(e.about, e.numbers) for e in sets] == [(e.about, e.numbers) for e in twins]
        (tmp_path / "record.xml").write_bytes(content)
        uploaded = read_data_sets(tmp_path / "record.xml") if sets else []
        assert len(uploaded) == len(sets)
        for each in sets:
            draft, data = make_draft(each.clean_file(), "a.csv", Answers()), each.data
            again = draft.measurements or draft.binary
            assert (again.source, len(again)) == (each.about.citation, each.about.points)
            for others in ([again], uploaded):
                alike = [o for o in others if {*o.names} == {*data.names} and len(o) == len(data)]
                tables = (
                    rows(o, [*map(o.names.index, data.names)])
                    for o in alike
                    if kind_of(o) == kind_of(data)
                )
                assert any(has_rows(table, rows(data)) for table in tables), name
            kinds.add(getattr(data, "basis", each.about.kind))
    from_xml.close()
    assert kinds >= {"mole", "mass", "vle"}


@pytest.mark.parametrize(
    "names",
    [
        ("1-butyl-3-methylimidazolium tetrafluoroborate", "[bmim][BF4]", "[C₄mim][BF₄]"),
        ("[hmim][NTf2]", "1-hexyl-3-methylimidazolium bis(trifluoromethanesulfonyl)amide"),
        ("N-methylpyrrolidone", "NMP", "872-50-4", "SECXISVLQFMRJM-UHFFFAOYSA-N"),
        ("propan-1,3-diol", "1,3-propanediol", "504-63-2"),
        ("2-propenal", "acrolein"),
    ],
    ids=lambda names: names[0],
)
def test_names_of_one_substance_find_the_same(sample, names):
    (substance,) = {substance_of(sample, Component(name)) for name in names}
    assert substance


def test_nothing_is_found_by_likeness(sample):
    def find(name, cas=None):
        return substance_of(sample, Component(name, cas=cas))

    apart = ["propan-1-ol", "propan-2-ol", "[bmim][Cl]", "[hmim][Cl]", "[bmim][SCN]", "ethanol"]
    assert len({*map(find, apart)} - {None}) == len(apart)
    for vague in ("C3H8O", "solvent", "A", "1", "", "water + ethanol (1:1 by mass)", "ethano"):
        assert find(vague) is None, vague
    assert find("ethanol", cas="67-56-1") == find("my solvent", cas="67-56-1") == find("methanol")
    assert find("ethanol", cas="91-20-3") != find("ethanol")


@pytest.mark.parametrize(
    ("typed", "names", "doi"),
    [
        ("water + 1,2-ethanediol; N,N-dimethylformamide", 3, None),
        ("water, ethanol,toluene", 3, None),
        ("water+ethanol", 2, None),
        ("(+)-limonene", 1, None),
        ("bicyclo[2,2,1]heptane", 1, None),
        (" doi:10.1021/je049875+ ", 0, "10.1021/je049875+"),
        ("https://doi.org/10.1021/je049875%2B; water", 1, "10.1021/je049875+"),
    ],
)
def test_a_typed_line_is_cut_between_names(typed, names, doi):
    inquiry = inquiry_of(words_in(typed))
    assert (len(inquiry.names), inquiry.doi) == (names, doi)


def test_solvents_are_ranked_by_their_measured_distribution(sample):
    def solvents(solute, carrier, temperature=298.15):
        literature = Literature(sample, [Component(solute), Component(carrier)])
        return {own[0].solvent: own[0] for own in published_solvents(literature, temperature)}

    found = solvents("methylbenzene", "n-heptane", 348.15)
    assert {"sulfolane", "N-formylmorpholine"} <= found.keys()
    assert [each.D for each in found.values()] == sorted(
        (e.D for e in found.values()), reverse=True
    )
    data = read(shared("data/joint/process_sulfolane_heptane_toluene/tie-lines.csv"))
    masses = data.compositions * [120.17, 100.2, 92.14]
    raffinate, extract = (masses / masses.sum(axis=2, keepdims=True))[1:4].swapaxes(0, 1)
    ratios = extract / raffinate
    assert pytest.approx(
        np.median([ratios[:, 2], ratios[:, 2] / ratios[:, 1]], axis=1), rel=1e-3
    ) == (found["sulfolane"].D, found["sulfolane"].S)
    assert "benzene" in solvents("isopropanol", "water")
    # There the third component is the solute, and no solvent.
    assert "propan-2-ol" not in solvents("benzene", "water")
