"""Cuts a sheet into tables: headings, the data rows under them, and the rows that are neither."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from bollardwatch.errors import TooLarge
from bollardwatch.intake.cells import Column, Mask, Places, Sheet
from bollardwatch.intake.heading_rows import (
    CORE,
    Header,
    first_header,
    header_at,
    holds_figures,
    is_figure,
)
from bollardwatch.intake.headings import Heading, meaning, read_headings
from bollardwatch.intake.model import ImportKind, RowNote
from bollardwatch.intake.titles import facts_in, label_of
from bollardwatch.intake.vocabulary import DITTO, is_summary
from bollardwatch.text import Text

_MAX_LAYOUTS = 200
_KEY_FIGURES = ("measured_at", "exposed_from", "exposed_to")
_FOOTNOTE = re.compile(r"#(?!\d)|[*※]|//|(?:notes?|주|비고|참고) ?[):]", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """The rows of a sheet that stand under the same headings."""

    headings: list[Heading]
    columns: list[Column]
    numbers: Places
    sheet: Sheet
    #: How many cells the heading row has. A delimited row with more has slipped.
    width: int
    #: What the titles above each row say, by canonical column.
    facts: dict[str, Column] = field(default_factory=dict)
    skipped: list[RowNote] = field(default_factory=list)
    rejected: list[RowNote] = field(default_factory=list)


def find_tables(kind: ImportKind, sheet: Sheet, stated: Mapping[str, str]) -> list[Table]:
    sheet = _with_merges_filled(_without_empty_rows(sheet))
    if not len(sheet.numbers):
        return []
    first = first_header(kind, sheet, stated)
    headings = read_headings(kind, first.texts, stated)
    length = len(sheet.numbers)
    facts: dict[int, dict[str, str]] = {p: facts_in(kind, sheet.row(p)) for p in range(first.start)}
    headers, notes = [first], []
    is_data = np.arange(length) >= first.end
    if sheet.fields is not None:
        facts[0] = {n: v for pair in sheet.fields for n, v in facts_in(kind, pair).items()}
    else:
        odd = _odd_rows(kind, sheet, headings, first) & is_data
        headers += _later_headers(kind, sheet, first, odd, stated)
        for header in headers[1:]:
            is_data[header.start : header.end] = False
            notes.append(_note(sheet, header.start, Text("A repeat of the headings.")))
        for place in _labelled_rows(kind, sheet, headings, odd & is_data):
            facts[place], is_data[place] = facts_in(kind, sheet.row(place)), False
            notes.append(_remark(sheet, place))

    layouts = {texts: i for i, texts in enumerate(dict.fromkeys(h.texts for h in headers))}
    if len(layouts) > _MAX_LAYOUTS:
        raise TooLarge(Text("A sheet has more than {limit} different tables.", limit=_MAX_LAYOUTS))
    sizes = np.diff([0, *(header.start for header in headers[1:]), length])
    layout_of_row = np.repeat([layouts[header.texts] for header in headers], sizes)
    tables = []
    for texts, layout in layouts.items():
        own = read_headings(kind, texts, stated)
        rows = is_data & (layout_of_row == layout)
        asides = _asides(kind, sheet, own, rows) if sheet.fields is None else {}
        rows[list(asides)] = False
        places = np.flatnonzero(rows)
        tables.append(
            Table(
                own,
                [_with_dittos_filled(column.take(places)) for column in sheet.columns],
                sheet.numbers[places],
                sheet,
                _width(sheet, next(header for header in headers if header.texts == texts)),
                _facts_by_row(facts, places),
                list(asides.values()),
            )
        )
    tables[0].skipped.extend(notes)
    tables[0].rejected.extend(_data_above(kind, sheet, headings, first, facts))
    return tables


def _without_empty_rows(sheet: Sheet) -> Sheet:
    filled = np.zeros(len(sheet.numbers), bool)
    for column in sheet.columns:
        filled |= column.filled
    if filled.all() or (sheet.fields is not None and not sheet.columns):
        return sheet
    columns = [Column(column.codes[filled], column.texts) for column in sheet.columns]
    return replace(sheet, columns=columns, numbers=sheet.numbers[filled])


def _with_merges_filled(sheet: Sheet) -> Sheet:
    """A cell merged downwards holds for each of its rows."""
    tall = [m for m in sheet.merges if m.bottom > m.top and m.left < len(sheet.columns)]
    codes = {left: sheet.columns[left].codes.copy() for left in {merge.left for merge in tall}}
    reached: dict[int, int] = {}
    for top, bottom, left, _ in sorted(tall):
        start, end = np.searchsorted(sheet.numbers, (top, bottom + 1))
        if top > reached.get(left, 0) and start < end and sheet.numbers[start] == top:
            spanned = codes[left][start:end]
            spanned[spanned == 0] = spanned[0]
            reached[left] = bottom
    columns = [Column(codes.get(i, c.codes), c.texts) for i, c in enumerate(sheet.columns)]
    return replace(sheet, columns=columns)


def _with_dittos_filled(column: Column) -> Column:
    if set(DITTO).isdisjoint(column.texts):
        return column
    return column.carried_down(column.where(DITTO.__contains__))


def _key_figures(kind: ImportKind, headings: list[Heading]) -> list[int]:
    """The columns in which a data row has a number or a date."""
    return [i for i, h in enumerate(headings) if h.name in (*CORE[kind], *_KEY_FIGURES)] or [
        i for i, h in enumerate(headings) if holds_figures(h.name)
    ]


def _lacks_a_figure(kind: ImportKind, sheet: Sheet, headings: list[Heading]) -> Mask:
    keys = _key_figures(kind, headings)
    lacking = np.full(len(sheet.numbers), not keys)
    for key in keys:
        lacking |= ~sheet.columns[key].where(is_figure)
    return lacking


def _odd_rows(kind: ImportKind, sheet: Sheet, headings: list[Heading], first: Header) -> Mask:
    """The few rows that deserve a closer look, found without a step for each row."""
    leftmost = next(column for column in sheet.columns if column.codes.any())
    above = {leftmost[place] for place in range(first.end)} - {""}
    labelled = leftmost.where(lambda t: t in above or (":" in t and not t[0].isdigit()))
    return _lacks_a_figure(kind, sheet, headings) | labelled


def _later_headers(
    kind: ImportKind, sheet: Sheet, first: Header, odd: Mask, stated: Mapping[str, str]
) -> list[Header]:
    places = np.flatnonzero(odd)
    same = np.ones(len(places), bool)
    known = np.zeros(len(places), np.int32)
    for column in sheet.columns:
        cells, text = column.take(places), column[first.start]
        same &= cells.where(text.__eq__) if first.end > first.start else False
        if len(cells.texts) < 20_000:
            known += cells.where(lambda t: not is_figure(t) and meaning(kind, t).name)
    headers: list[Header] = []
    candidates = same | (known > 1)
    for place, repeats in zip(places[candidates].tolist(), same[candidates], strict=True):
        if headers and place < headers[-1].end:
            continue
        if repeats and first.end - first.start == 1:
            headers.append(first._replace(start=place, end=place + 1))
        elif any(not meaning(kind, text).in_grid for text in _known_in(kind, sheet.row(place))):
            header = header_at(kind, sheet, place, stated)
            if header.merit[0] or repeats:
                headers.append(header)
    return headers


def _known_in(kind: ImportKind, row: list[str]) -> list[str]:
    return [text for text in row if not is_figure(text) and meaning(kind, text).name]


def _leading(sheet: Sheet, places: Places) -> tuple[Column, Places]:
    """The first filled cell of each of those rows, and how many cells each has."""
    parts = [column.take(places) for column in sheet.columns]
    filled = np.array([part.filled for part in parts])
    picks = filled.argmax(axis=0) * len(places) + np.arange(len(places))
    return Column.stacked(parts).take(picks), filled.sum(axis=0)


def _labelled_rows(kind: ImportKind, sheet: Sheet, headings: list[Heading], odd: Mask) -> list[int]:
    """Rows such as "Date: 2025-05-13" between the data rows."""
    places, columns = np.flatnonzero(odd), {heading.name for heading in headings}

    def is_label(text: str) -> bool:
        if is_figure(text) or (":" not in text and any(map(str.isdigit, text))):
            return False
        name = label_of(kind, text)
        return bool(name) and (":" in text or name not in columns)

    return list(places[_leading(sheet, places)[0].where(is_label)].tolist())


def _asides(
    kind: ImportKind, sheet: Sheet, headings: list[Heading], rows: Mask
) -> dict[int, RowNote]:
    """Totals and footnotes. A row that has all that a data row needs is never one of them."""
    odd = _lacks_a_figure(kind, sheet, headings)
    names = [heading.name for heading in headings]
    for column, name in zip(sheet.columns, names, strict=True):
        if name == "asset_id" and kind == "readings" and "measured_at" not in names:
            odd |= column.where(is_summary)
        if name in ("asset_id", "berth", "kind"):
            odd |= ~column.filled
    places = np.flatnonzero(odd & rows)
    leading, counts = _leading(sheet, places)
    totals = leading.where(is_summary)
    remarks = leading.where(_FOOTNOTE.match) | ((counts == 1) & leading.where(_is_prose))
    notes = {p: _remark(sheet, p) for p in places[remarks].tolist()}
    return notes | {p: _note(sheet, p, Text("A summary row.")) for p in places[totals].tolist()}


def _is_prose(text: str) -> bool:
    """Neither a lone id or number, nor a data row that was typed with the wrong separator."""
    words = re.split(r"[\s,;|]+", text)
    figures = sum(any(map(str.isdigit, word)) for word in words)
    measures = re.search(r"\d[.,]\d|\d[;|\t]|[;|\t]\d", text)
    return not figures or (len(words) > 2 and figures < 3 and not measures)


def _data_above(
    kind: ImportKind,
    sheet: Sheet,
    headings: list[Heading],
    first: Header,
    facts: dict[int, dict[str, str]],
) -> list[RowNote]:
    """Sorting a sheet can carry its headings down among the data."""
    keys = _key_figures(kind, headings)
    named = [i for i, heading in enumerate(headings) if heading.name in ("asset_id", "berth")]
    return [
        _note(sheet, place, Text("This row stands above the headings. Move it below them."))
        for place in range(first.start if keys and first.merit[0] else 0)
        if not facts[place]
        and all(is_figure(sheet.columns[key][place]) for key in keys)
        and all(sheet.columns[i][place] for i in named)
        and not any(text.endswith(":") or is_summary(text) for text in sheet.row(place))
    ]


def _facts_by_row(facts: dict[int, dict[str, str]], places: Places) -> dict[str, Column]:
    """A title holds until the next of its name. One that stands alone at the foot holds for all."""
    columns = {}
    for name in dict.fromkeys(name for said in facts.values() for name in said):
        at = [place for place, said in facts.items() if name in said]
        codes = np.searchsorted(at, places)
        if len(at) == 1 and not codes.any():
            codes += 1
        columns[name] = Column.of(codes, ["", *(facts[place][name] for place in at)])
    return columns


def _width(sheet: Sheet, header: Header) -> int:
    line = int(sheet.numbers[header.start]) - 1
    if sheet.separator is None or not any(header.texts):
        return len(sheet.columns)
    headed = max(i for i, text in enumerate(header.texts, start=1) if text)
    return max([headed, *sheet.widths[line : line + 1]])


def _note(sheet: Sheet, place: int, reason: Text) -> RowNote:
    return RowNote(int(sheet.numbers[place]), reason, sheet.name)


def _remark(sheet: Sheet, place: int) -> RowNote:
    text = " ".join(filter(None, sheet.row(place)))[:100]
    return _note(sheet, place, Text("A title or a remark: '{text}'.", text=text))
