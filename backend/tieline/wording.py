"""Lists and numbers in sentences."""

MOST_LISTED = 8
NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")


def listed(items: list[str]) -> str:
    if len(items) > MOST_LISTED:
        items = [*items[: MOST_LISTED - 1], f"{len(items) - MOST_LISTED + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def in_words(count: int) -> str:
    return NUMBERS[count] if count < len(NUMBERS) else str(count)


def significant(value: float, digits: int) -> str:
    return f"{value:#.{digits}g}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
