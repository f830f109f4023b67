"""One form of log line for the server and its worker processes."""

import logging


def log_to_standard_error() -> None:
    logging.basicConfig(
        format="%(asctime)s %(levelname)s [%(process)d] %(message)s", datefmt="%Y-%m-%d %H:%M:%S"
    )
    logging.getLogger("tieline").setLevel(logging.INFO)
