"""Damaged files must be read or refused, never crash: `python -m tests.intake.fuzz SECONDS`."""

import io
import random
import re
import sys
import time
import traceback
import warnings
import zipfile
from itertools import count

import numpy as np

from tests.intake.writers import random_sample, thermoml
from tieline.intake.draft import Answers, make_draft

SCRAPS = [
    *(bytes([byte]) for byte in b'019.,;-e"#\n\t%( )<>/|xwIT\0\xff'),
    *(b"1e308", b"-1", b"nan", b"n.d.", b"(I)", b"(II)", b"x1", b"y2", b"phase", b"feed", b"T/K"),
    *(b"\nT = 25\n", b"\nbinodal\n", b"\n0,0,0\n", b",,,", b"system", b"Component 2", b"100 "),
]
RECORD = thermoml(
    ["water", "acetone", "toluene"],
    [
        (["T", (1, 1)], [(2, 1)], [(300, 0.9, 0.09), (300, 0.8, 0.18)]),
        (["T", (1, 1)], [(1, 2), (2, 2)], [(300, 0.9, 0.01, 0.2), (300, 0.8, 0.03, 0.4)]),
    ],
)


def damaged(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.9:
        stream = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
            victim = rng.choice(old.namelist() + ["xl/worksheets/sheet2.xml"] * 20)
            for name in old.namelist():
                new.writestr(
                    name, damaged(old.read(name), rng) if name == victim else old.read(name)
                )
        return stream.getvalue()
    for _ in range(rng.randint(1, 4)):
        pieces = re.split(rng.choice([rb"(\n)", rb"([,;\t ])", rb"([<>])", rb"(?s)(.)"]), content)
        k, other = rng.randrange(len(pieces)), rng.choice(pieces)
        pieces[k] = rng.choice([b"", rng.choice(SCRAPS), other, pieces[k] + other])
        content = b"".join(pieces)
    return content


def random_answers(rng):
    if rng.random() < 0.7:
        return Answers(basis="mole")
    kinds = ["fraction"] * 5 + ["temperature", "phase", "system", "name", "ignore"]
    kinds += ["pressure", "density", "uncertainty"]
    roles = {
        rng.randint(1, 9): {
            "kind": rng.choice(kinds),
            "phase": rng.choice(["I", "II", "feed", None]),
            "component": rng.choice([0, 1, 2, 3, None]),
        }
        for _ in range(rng.randint(0, 6))
    }
    return Answers(
        basis="mole",
        dataset=rng.choice([None, "1", "2"]),
        temperature=rng.choice([None, 298.15, -5]),
        percent=rng.choice([None, True, False]),
        components=[{"name": rng.choice(["", "a", "b"])} for _ in range(rng.randint(0, 5))],
        columns=roles,
        header_rows=rng.choice([None, (), (rng.randint(1, 6),), (3, 4)]),
        skipped_rows=rng.sample(range(1, 12), 2),
        edits=[{"row": rng.randint(1, 12), "column": rng.randint(1, 9), "text": "0.5"}],
    )


def attempt(seed):
    """Whether the damaged file was still read."""
    rng = random.Random(seed)
    content = damaged(RECORD if seed % 8 == 0 else random_sample(seed // 4).content, rng)
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        draft = make_draft(content, "file", random_answers(rng))
    messages = [error.message for error in draft.errors] + [q.text for q in draft.questions]
    assert (draft.data is None) == bool(messages), seed
    assert all(len(message) > 10 for message in messages), seed
    if draft.measurements:
        assert np.allclose(draft.measurements.compositions.sum(axis=2), 1), seed
    return draft.measurements is not None


def main(seconds):
    deadline, crashes = time.monotonic() + seconds, set()
    for seed in count():
        try:
            attempt(seed)
        except Exception as error:  # noqa: BLE001
            place = traceback.extract_tb(error.__traceback__)[-1]
            if (place.filename, place.lineno) not in crashes:
                print(f"seed {seed}: {error!r} at {place.filename}:{place.lineno}", flush=True)
            crashes.add((place.filename, place.lineno))
        if time.monotonic() > deadline:
            break
    print(f"{seed + 1} files, {len(crashes)} kinds of crash")
    return bool(crashes)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1])))
