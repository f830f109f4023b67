"""pdflatex as the judge of our LaTeX."""

import re
import shutil
import subprocess

from tests.support import unavailable

NAMES = ["[C₄mim][NTf₂]", "2,2′-bipyridine", "α-pinène & 50% H₂O_#1 ~ $5 {水} µ-oxo·Na⁺"]
_FAULTS = re.compile(r"^(?:!|Overfull|Missing character|LaTeX Warning: Float too large).*", re.M)


def typeset(path):
    """The number of pages. Nothing may stop the run, stick out of the page or lack a glyph."""
    if not shutil.which("pdflatex"):
        unavailable("pdflatex is not installed")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, check=False, timeout=300)
    log = path.with_suffix(".log").read_text("latin-1")
    assert (_FAULTS.findall(log), run.returncode) == ([], 0)
    return int(re.search(r"Output written on .*\((\d+) pages?", log)[1])
