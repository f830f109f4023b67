"""Each question of a reader is settled by the option that its message names."""

from tests.intake.writers import workbook


def test_the_options_answer_the_questions(tieline, tmp_path):
    rows = [["first"], [0.9, 0.1, 0.2, 0.8], ["second"], [0.7, 0.3, 0.4, 0.6]]
    (tmp_path / "book.xlsx").write_bytes(workbook({"May": rows, "June": rows}))
    command = "read book.xlsx --json"
    for option in ("--sheet June", "--dataset 2", "--temperature 300", "--basis mole"):
        assert option.split()[0] in tieline(command).refusal()
        command += f" {option}"
    assert tieline(f"{command} --components water;butanol").json_lines() == [
        {
            "components": ["water", "butanol"],
            "tie_lines": [{"T": 300, "measured": [[0.7, 0.3], [0.4, 0.6]]}],
        }
    ]


def test_binary_data_are_shown_in_our_units(tieline, tmp_path):
    (tmp_path / "a.csv").write_text(
        "a (1) + b (2) at 1 bar\nx1,y1,t/°C\n0.1,0.4,87\n0.5,,80\n", "utf-8"
    )
    (shown,) = tieline("read a.csv --json").json_lines()
    assert (shown["kind"], shown["components"]) == ("vle", ["a", "b"])
    assert (shown["T"], shown["y"], shown["values"]) == ([360.15, 353.15], [0.4, None], [100, 100])
    assert "which a joint fit takes" in tieline("fit a.csv").refusal()
