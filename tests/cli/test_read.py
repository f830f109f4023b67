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
