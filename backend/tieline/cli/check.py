"""Judge given parameters against tie lines."""

import argparse

from tieline.cli.common.inputs import add_reader_options, load, parameters_in


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a tie-line file")
    parser.add_argument("parameters", metavar="PARAMETERS.json", help="parameters, or a result")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.errors import concerning
    from tieline.intake.documents import parse_json
    from tieline.intake.reading import file_content

    measurements = load(arguments.file, arguments)
    content = file_content(arguments.parameters)
    with concerning(arguments.parameters):
        parameter_set = parameters_in(parse_json(content))

    from tieline.cli.common.results import print_result
    from tieline.cli.common.waiting import explaining_compilation
    from tieline.regression.fitting import check

    with concerning(f"{arguments.parameters} against {arguments.file}"), explaining_compilation():
        result = check(measurements, parameter_set)
    print_result(result, arguments.file, as_json=arguments.json)
    return 0
