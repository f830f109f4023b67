"""An article's figures. Shape, fill and dash tell all series apart, so they also read in grey."""

from tieline.regression.article.result import ArticleResult
from tieline.report.article.figures.bands import band_plates
from tieline.report.article.figures.comparisons import comparison_plates, line_plates
from tieline.report.article.figures.diagrams import diagram_plates
from tieline.report.article.references import Citations
from tieline.report.figures.style import Plate


def plates_of(article: ArticleResult, cite: Citations) -> list[Plate]:
    return [
        *diagram_plates(article, cite),
        *comparison_plates(article, cite),
        *band_plates(article),
        *line_plates(article, cite),
    ]
