"""Start the web application and its workers."""

import argparse

from tieline.cli.common.interrupts import leaving_on_interrupt


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address (default: %(default)s)")
    parser.add_argument(
        "--port", type=int, default=8000, help="port, or 0 for any free one (default: %(default)s)"
    )


@leaving_on_interrupt()
def run(arguments: argparse.Namespace) -> int:
    from tieline.jobs.worker import log_to_standard_error
    from tieline.settings import load_settings
    from tieline.web.server import serve

    log_to_standard_error()
    serve(load_settings(), arguments.host, arguments.port)
    return 0
