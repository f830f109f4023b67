"""What every section of a problem file shares."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

LARGEST = 1e100
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST, allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, le=LARGEST, allow_inf_nan=False)]
Matrix = list[list[Number]]
SLIP_LIKENESS = 0.75


class Section(BaseModel):
    """Keys of no meaning here, such as remarks, are passed over unless they look like a slip."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_slips(cls, given: Any) -> Any:
        if isinstance(given, dict):
            absent = {name.lower(): name for name in cls.model_fields if name not in given}
            for key in given.keys() - cls.model_fields.keys():
                if meant := get_close_matches(str(key).lower(), absent, 1, SLIP_LIKENESS):
                    raise ValueError(f"there is no key {key!r}; write {absent[meant[0]]!r}")
        return given


def check_length(place: str, values: Sequence[object], size: int) -> None:
    if len(values) != size:
        raise ValueError(f"{place}: {len(values)} entries for {size} components")


def check_matrix(
    place: str, matrix: Matrix, size: int, diagonal: float | None, *, symmetric: bool = False
) -> None:
    if len(matrix) != size:
        raise ValueError(f"{place}: {len(matrix)} rows for {size} components")
    for i, row in enumerate(matrix):
        check_length(f"{place}, row {i + 1}", row, size)
        if diagonal is not None and abs(row[i] - diagonal) > 1e-12:
            raise ValueError(f"{place}, row {i + 1}: the diagonal must be {diagonal:g}")
        for j in range(i if symmetric else 0):
            if abs(row[j] - matrix[j][i]) > 1e-9 * (1 + abs(row[j])):
                raise ValueError(
                    f"{place}, row {i + 1}, column {j + 1}: the matrix must be symmetric"
                )
