"""The flags of a study: those of a fit, of which some take several values."""

import argparse

from pydantic import ValidationError

from tieline.cli.common.fit_options import FLAGS, add_fit_options, fit_options
from tieline.errors import InputError, describe_invalid
from tieline.regression.studies.design import Comparison, StudyOptions

COMPARING = (
    "To compare, give --model, --objective, --optimizer, --population or --iterations several "
    "values with commas between them, or repeat --bounds. Every combination is run."
)


def add_study_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the study", COMPARING)
    for name, placeholder, text in (
        ("repeats", "N", "independent runs of each combination"),
        ("tolerance", "SHARE", "how far above the best objective RMSD a run still succeeds"),
    ):
        default = StudyOptions.model_fields[name].default
        text += f" (default {default})"
        group.add_argument(f"--{name}", metavar=placeholder, default=default, help=text)
    add_fit_options(parser)


def study_options(arguments: argparse.Namespace) -> StudyOptions:
    shared, compare = vars(arguments).copy(), {}
    for name in Comparison.model_fields:
        texts = getattr(arguments, name) or []
        if name != "bounds":
            texts = [item.strip() for text in texts for item in text.split(",")]
        if len(texts) < 2:
            continue
        try:
            compare[name] = [FLAGS[name].parse(text) for text in texts]
        except ValueError as error:
            raise InputError(f"--{name} {' '.join(texts)}: {error}") from None
        shared[name] = None
        needs_owner = shared["controls"] or shared["start"] or shared["finish"]
        if name == "optimizer" and needs_owner and not shared["preset"]:
            # Controls, a start and a finish need one of the papers' optimizers to belong to.
            shared[name] = [text for text in texts if text != "auto"][:1]
    fit = fit_options(argparse.Namespace(**shared))
    given = {"repeats": arguments.repeats, "tolerance": arguments.tolerance}
    try:
        return StudyOptions.model_validate({"compare": compare, "fit": fit, **given})
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
