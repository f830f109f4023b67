"""A grid cut into one section for each mixture: its header, its captions and its rows."""

from dataclasses import dataclass, field

from tieline.intake.captions import caption, mentions_temperature, stated_names, system_label
from tieline.intake.densities.headings import Columns, is_header, names_density, read_columns
from tieline.intake.grid import Grid, Row, quoted
from tieline.intake.preamble import ENTRY


@dataclass(frozen=True)
class Line:
    """A row of numbers, with the last caption above it that speaks of a temperature."""

    row: Row
    caption: Row | None


@dataclass
class DataSection:
    """`names` are those that a title or the name columns give."""

    columns: Columns
    prose: list[Row]
    names: list[str]
    lines: list[Line] = field(default_factory=list)

    @property
    def captions(self) -> list[str]:
        return [caption(row) for row in self.prose if not ENTRY.fullmatch(row.text)]


def find_sections(grid: Grid) -> list[DataSection]:
    """Empty if no header stands above any numbers."""
    sections: list[DataSection] = []
    above: list[Row] = []
    stated = None
    for row in grid:
        if not _holds_numbers(row, is_in_table=bool(sections)):
            above.append(row)
            continue
        header = _header(above)
        if not header and not sections:
            if any(map(is_header, grid)):
                above.append(row)
                continue
            break
        prose = [line for line in above if line not in header]
        if above:
            before = len(sections)
            _begin(sections, header, prose)
            stated = None if header and len(sections) > before else stated
        for line in prose:
            if not ENTRY.fullmatch(line.text) and mentions_temperature(caption(line)):
                stated = line
        sections[-1].lines.append(Line(row, stated))
        above = []
    if sections:
        sections[-1].prose += above
    return [part for section in sections for part in _split_by_name(section)]


def _holds_numbers(row: Row, is_in_table: bool) -> bool:
    if row.is_comment or not row.number_count or is_header(row):
        return False
    if row.number_count > 1:
        return True
    # A damaged row must be reported, and not pass for a caption.
    return is_in_table and (len(row.filled) > 3 or not mentions_temperature(caption(row)))


def _header(above: list[Row]) -> list[Row]:
    """The last row of headings, with a row of units or temperatures under it."""
    rows = [row for row in above if not row.is_comment]
    headers = [k for k, row in enumerate(rows) if is_header(row)]
    if not headers:
        return []
    # Units such as "mol %" can pass for headings themselves.
    last = max(headers, key=lambda k: (names_density(rows[k]), k))
    below = rows[last + 1 : last + 2]
    if below and len(below[0].filled) == 1 and mentions_temperature(caption(below[0])):
        below = []
    is_units = bool(below) and len(below[0].cells) > 1 and "=" not in below[0].cells[0].text
    return [rows[last], *(below if is_units else [])]


def _begin(sections: list[DataSection], header: list[Row], prose: list[Row]) -> None:
    """Opens a section, unless the text between two rows only repeats or gives a temperature."""
    titles = [row for row in prose if not ENTRY.fullmatch(row.text)]
    names = next(filter(None, (stated_names(caption(row)) for row in reversed(titles))), [])
    last = sections[-1] if sections else None
    columns = read_columns(header) if header or last is None else last.columns
    if last and _texts(columns) == _texts(last.columns):
        is_renamed = names and names != last.names
        if not is_renamed and len(titles) == len(prose):
            for row in titles:
                text = caption(row)
                if not row.is_comment and not stated_names(text) and system_label(text):
                    raise row.error(
                        f"{quoted(row.text)} stands between the numbers. If another mixture "
                        "begins here, name it like “water + ethanol”; if not, put # before the line"
                    )
            last.prose += prose
            return
        if not is_renamed and not header:
            raise prose[0].error("repeat the header under the `#` lines of a new mixture")
    sections.append(DataSection(columns, prose, names))


def _texts(columns: Columns) -> list[tuple[int, str]]:
    cells = [columns.temperature, *(c.heading for c in columns.fractions)]
    cells += [column.heading for column in columns.densities]
    return [(cell.column, cell.text) for cell in cells if cell]


def _split_by_name(section: DataSection) -> list[DataSection]:
    """A family in one table has columns that name each row's mixture."""
    if not section.columns.names:
        return [section]
    parts: dict[tuple[str, ...], DataSection] = {}
    key: tuple[str, ...] = ()
    for line in section.lines:
        cells = [line.row.cell(heading.column) for heading in section.columns.names]
        texts = tuple(cell.text for cell in cells if cell.text)
        key = texts or key
        if key not in parts:
            names = list(key) if len(key) != 1 else stated_names(key[0])
            if not names:
                raise cells[0].error("name the mixture's components, like “water + ethanol”")
            parts[key] = DataSection(section.columns, section.prose, names)
        parts[key].lines.append(line)
    return list(parts.values())
