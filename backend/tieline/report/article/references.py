"""The works that an article cites, numbered in the order of their first mention."""

from dataclasses import dataclass

from markupsafe import Markup

from tieline.models.catalogue import MODELS
from tieline.regression.article.result import ArticleSystem
from tieline.report.exports.latex_text import latex_text


@dataclass(frozen=True)
class Work:
    authors: tuple[str, ...]
    title: str
    journal: str
    year: int
    volume: int
    pages: str
    doi: str = ""

    def printed(self) -> Markup:
        text = Markup("{} {}. <i>{}</i> {}, {}, {}.").format(
            "; ".join(self.authors), self.title, self.journal, self.year, self.volume, self.pages
        )
        return text + f" doi:{self.doi}" * bool(self.doi)


_IEC = "Ind. Eng. Chem."
# By the name of a model, a variant of UNIFAC or an empirical line.
WORKS = {
    "nrtl": Work(
        ("Renon, H.", "Prausnitz, J. M."),
        "Local compositions in thermodynamic excess functions for liquid mixtures",
        *("AIChE J.", 1968, 14, "135–144", MODELS["nrtl"].doi),
    ),
    "uniquac": Work(
        ("Abrams, D. S.", "Prausnitz, J. M."),
        "Statistical thermodynamics of liquid mixtures: a new expression for the excess Gibbs "
        "energy of partly or completely miscible systems",
        *("AIChE J.", 1975, 21, "116–128", MODELS["uniquac"].doi),
    ),
    "groups": Work(
        ("Fredenslund, A.", "Jones, R. L.", "Prausnitz, J. M."),
        "Group-contribution estimation of activity coefficients in nonideal liquid mixtures",
        *("AIChE J.", 1975, 21, "1086–1099", "10.1002/aic.690210607"),
    ),
    "lle": Work(
        ("Magnussen, T.", "Rasmussen, P.", "Fredenslund, A."),
        "UNIFAC parameter table for prediction of liquid-liquid equilibria",
        *(f"{_IEC} Process Des. Dev.", 1981, 20, "331–339", "10.1021/i200013a024"),
    ),
    "modified": Work(
        ("Hayer, N.", "Hasse, H.", "Jirasek, F."),
        "Modified UNIFAC 2.0: a group-contribution method completed with machine learning",
        *(f"{_IEC} Res.", 2025, 64, "10304–10313", "10.1021/acs.iecr.5c00077"),
    ),
    "stability": Work(
        ("Michelsen, M. L.",),
        "The isothermal flash problem. Part I. Stability",
        *("Fluid Phase Equilib.", 1982, 9, "1–19", "10.1016/0378-3812(82)85001-2"),
    ),
    "search": Work(
        ("Marquardt, D. W.",),
        "An algorithm for least-squares estimation of nonlinear parameters",
        *("J. Soc. Ind. Appl. Math.", 1963, 11, "431–441", "10.1137/0111030"),
    ),
    "Othmer-Tobias": Work(
        ("Othmer, D. F.", "Tobias, P. E."),
        "Tie line correlation",
        *(_IEC, 1942, 34, "693–696", "10.1021/ie50390a600"),
    ),
    "Hand": Work(("Hand, D. B.",), "Dineric distribution", "J. Phys. Chem.", 1930, 34, "1961–2000"),
    "Bachman": Work(
        ("Bachman, I.",),
        "Tie lines in ternary liquid systems",
        f"{_IEC} Anal. Ed.",
        1940,
        12,
        "38–39",
    ),
}


class Citations:
    def __init__(self) -> None:
        self._cited: list[Work | str] = []

    def of(self, key: str) -> str:
        """Such as " [3]", or nothing for a model that has no reference."""
        return self._number(WORKS[key]) if key in WORKS else ""

    def of_literature(self, system: ArticleSystem) -> str:
        unknown = f"Source of the literature data on {' + '.join(system.components)}: to be added."
        return self._number(system.source or unknown)

    def _number(self, source: Work | str) -> str:
        if source not in self._cited:
            self._cited.append(source)
        return f"\xa0[{self._cited.index(source) + 1}]"

    def printed(self) -> list[Markup]:
        texts = (each.printed() if isinstance(each, Work) else each for each in self._cited)
        return [Markup("[{}] {}").format(k, text) for k, text in enumerate(texts, 1)]

    def bibtex(self) -> str:
        return "\n".join(_entry(k, each) for k, each in enumerate(self._cited, 1))


def _entry(number: int, cited: Work | str) -> str:
    kind, key, fields = "misc", f"source{number}", {"note": str(cited)}
    if isinstance(cited, Work):
        kind, key = "article", f"{cited.authors[0].partition(',')[0].lower()}{cited.year}"
        fields = {name: str(value) for name, value in vars(cited).items() if name != "authors"}
        fields = {"author": " and ".join(cited.authors)} | fields
    written = {name: text if name == "doi" else latex_text(text) for name, text in fields.items()}
    if "title" in written:  # or BibTeX would put UNIFAC in lower case
        written["title"] = f"{{{written['title']}}}"
    lines = "".join(f"  {name} = {{{text}}},\n" for name, text in written.items() if text)
    return f"@{kind}{{{key},\n{lines}}}\n"
