"""Small helpers for the sentences in a result."""

MOST_LISTED = 8
NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")


def listed(items: list[str]) -> str:
    if len(items) > MOST_LISTED:
        items = [*items[: MOST_LISTED - 1], f"{len(items) - MOST_LISTED + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def in_words(count: int) -> str:
    return NUMBERS[count] if count < len(NUMBERS) else str(count)
