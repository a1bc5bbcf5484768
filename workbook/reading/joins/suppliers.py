"""A price list has a row for each supplier of a component. The plan follows one of them."""

from qrcore.errors import counted
from workbook.reading.joins.keys import loose, shown
from workbook.reading.joins.matching import has_amounts
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, text_of
from workbook.reading.tables.keyed_table import KeyedTable


def one_supplier_each(source: KeyedTable, main: KeyedTable | None, log: Log) -> KeyedTable:
    """Keeps the first row of the supplier that `main` names, or else the first of all.

    One supplier's price must not be planned with another's lead time.
    """
    if not {"component", "supplier"} <= source.taken.keys() or source.ledger or source.series:
        return source
    if has_amounts(source) or len(source.keys.distinct) == len(source.rows):
        return source
    named = dict(zip(main.names, _suppliers(main), strict=True)) if main else {}
    rivals: dict[tuple[int, bool], list[int]] = {}
    for at, supplier in enumerate(_suppliers(source)):
        is_named = bool(supplier) and supplier == named.get(source.names[at])
        rivals.setdefault((int(source.keys.owners[at]), is_named), []).append(at)
    keys = source.keys.distinct
    chosen = [rivals.get((owner, True)) or rivals[owner, False] for owner in range(len(keys))]
    if unsure := [shown(key) for key, rows in zip(keys, chosen, strict=True) if len(rows) > 1]:
        log.warning(
            source.table.header.address(source.taken["supplier"].column),
            f"Several suppliers or price breaks are listed for {counted(len(unsure))} "
            f"({listed(unsure)}). The first was used. To use others, choose with Keep rows.",
        )
    return source.only(sorted(rows[0] for rows in chosen))


def _suppliers(source: KeyedTable) -> list[str]:
    if "supplier" not in source.taken:
        return [""] * len(source.rows)
    cells = source.table.view.column(source.taken["supplier"].column, source.rows)
    return [loose(text_of(cell)) for cell in cells]
