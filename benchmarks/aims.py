"""Both aims on the ternaries: judged on other articles' binary data, and timed side by side."""

import json
import statistics

import tieline
from benchmarks import corpus
from tieline.regression import prior

COLUMNS = (
    "sound",
    "median_rmsd",
    "gamma_off_twofold",
    "gamma_off_tenfold",
    "bubble_median",
    "bubble_off_20_percent",
    "false_splits",
    "trace_off_twofold",
)


def main() -> None:
    parser = corpus.parser_with_sample(__doc__)
    parser.add_argument("--model", default="nrtl")
    parser.add_argument(
        "--weights",
        type=float,
        nargs="*",
        default=[],
        help="multiples of the prior's weight to try",
    )
    parser.add_argument("--threads", type=int)
    arguments, beyond = parser.parse_args(), corpus.tool("beyond")
    evidence = json.loads(beyond.EVIDENCE.read_text(encoding="utf-8"))
    usual = prior.WEIGHT
    variants = [("closest", 1.0), *(("simulation", share) for share in (1.0, *arguments.weights))]
    results: dict[tuple[str, float], dict[str, tieline.FitResult]] = {v: {} for v in variants}
    for path in corpus.files("ternary", arguments.sample):
        measurements = tieline.read(path)
        for aim, share in variants:  # side by side, so that a change of load hits all alike
            prior.WEIGHT = share * usual
            options = tieline.FitOptions(aim=aim, model=arguments.model)
            try:
                found = tieline.fit(measurements, options, threads=arguments.threads)
            except tieline.InputError:  # UNIQUAC without sizes
                break
            results[aim, share][path.name] = found

    print("aim", "weight", *COLUMNS, "time over closest", sep=" | ")
    closest = results[variants[0]]
    for variant, fits in results.items():
        dumps = [fit.model_dump(mode="json") for fit in fits.values()]
        rows = [
            beyond.errors(d, evidence.get(name, {})) for name, d in zip(fits, dumps, strict=True)
        ]
        summary = beyond.summary(dumps, rows)
        ratio = statistics.median(fit.seconds / closest[name].seconds for name, fit in fits.items())
        print(*variant, *(summary[column] for column in COLUMNS), f"{ratio:.2f}", sep=" | ")
    print({key: value for key, value in summary.items() if key.endswith(("sets", "count"))})


if __name__ == "__main__":
    main()
