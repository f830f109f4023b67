"""Write a result in another format."""

import argparse
import sys


def configure(parser: argparse.ArgumentParser) -> None:
    from tieline.report.exports import FORMATS

    parser.add_argument("result", metavar="RESULT.json", help="from `--json`, or a download")
    names = list(dict.fromkeys(name for formats in FORMATS.values() for name in formats))
    parser.add_argument("--format", required=True, choices=names, help="written to standard output")


def run(arguments: argparse.Namespace) -> int:
    from tieline.errors import concerning
    from tieline.intake.documents import parse_json, record_of
    from tieline.intake.reading import file_content
    from tieline.report.exports import FORMATS, export, export_format

    content = file_content(arguments.result)
    with concerning(arguments.result):
        document = parse_json(content)
        # A result does not say what kind it is, but its keys do.
        keys = set(document) if isinstance(document, dict) else set()
        result_type = max(FORMATS, key=lambda known: len(keys & set(known.model_fields)))
        result = record_of(document, result_type)
    sys.stdout.buffer.write(export(result, arguments.format))
    if caution := export_format(result_type, arguments.format).caution(result):
        print(caution, file=sys.stderr)
    return 0
