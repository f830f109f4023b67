"""The tab of a result that says what to measure next, fetched when it is opened."""

import time

from fastapi import Response

from tieline.errors import InputError
from tieline.intake.answers import LONGEST_NAME
from tieline.intake.typed_numbers import typed_number
from tieline.progress import Progress
from tieline.regression.planning.records import FeedOptions
from tieline.regression.result import FitResult
from tieline.report import feed_tables
from tieline.web.documents import validated
from tieline.web.pages.job_page import Viewing
from tieline.web.pages.rendering import render
from tieline.web.uploads import typed_molar_mass

LONGEST_SECONDS = 20.0


def render_next_feeds(viewing: Viewing[FitResult]) -> Response:
    """The query has the fields of `FeedOptions`, with `molar_masses.K` for component K."""
    from tieline.regression.planning.suggesting import suggest_feeds  # slow to import
    from tieline.report.figures.feeds import feed_panels

    result, texts = viewing.result, dict(viewing.request.query_params)
    given: dict[str, object] = {
        key: texts[key] for key in ("goal", "reach", "count") if key in texts
    }
    if text := texts.get("grams", "").strip():
        given["grams"] = typed_number(text, "Grams in a feed")
    given["molar_masses"] = {
        name: typed_molar_mass(text[:LONGEST_NAME])
        for k, name in enumerate(result.components)
        if (text := texts.get(f"molar_masses.{k}", "").strip())
    }
    deadline: list[float] = []

    def watch(_: Progress) -> None:
        # From the first report on, which comes after any wait for the numerical code.
        deadline.append(time.monotonic() + LONGEST_SECONDS)
        if time.monotonic() > deadline[0]:
            raise InputError("this takes too long here; run tieline suggest on the JSON download")

    plan = suggest_feeds(result, validated(given, FeedOptions.model_validate), watch)
    return render(
        viewing.request,
        "result/next_feeds_answer.html",
        plan=plan,
        words=feed_tables,
        panels=feed_panels(result, plan),
        texts=texts,
    )
