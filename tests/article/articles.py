"""Articles of any shape from made-up results, to test printing without a search."""

import tarfile

from tests.pages import samples
from tests.support import shared
from tieline import ArticleOptions, ArticleResult
from tieline.regression.article.planning import (
    as_literature,
    planned,
    with_uncertainties,
)

RECORD = "j.fluid.2018.02.003.xml"


def made_up(*data_sets, literature=(), three_liquids=False, **options):
    settings, systems = ArticleOptions(**({"models": ["nrtl"]} | options)), []
    for data, system in planned(data_sets or [samples.measurements()], settings):
        fits = [
            fit
            if fit.obstacle
            else fit.model_copy(
                update={"result": samples.result(data.select(fit.rows), three_liquids)}
            )
            for fit in system.fits
        ]
        systems.append(with_uncertainties(system, data).model_copy(update={"fits": fits}))
    earlier = [as_literature(data, systems) for data in literature]
    return ArticleResult(
        version="0", options=settings, systems=systems, literature=earlier, seconds=0
    )


def published_record(directory):
    """Water + acetic acid + five esters, at two temperatures."""
    with tarfile.open(shared("data/thermoml_sample.tgz")) as archive:
        member = next(each for each in archive if each.name.endswith(RECORD))
        (directory / RECORD).write_bytes(archive.extractfile(member).read())
    return directory / RECORD
