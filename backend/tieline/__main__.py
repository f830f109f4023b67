"""`python -m tieline`, for where the `tieline` script is not on the PATH."""

import sys

from tieline.cli import main

if __name__ == "__main__":
    sys.exit(main())
