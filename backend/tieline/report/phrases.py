"""Numbers in sentences, for the pages and the report."""


def significant(value: float, digits: int) -> str:
    return f"{value:#.{digits}g}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
