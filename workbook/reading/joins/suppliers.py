"""A price list has a row for each supplier of a component. The plan follows one of them."""

from qrcore.errors import counted
from workbook.reading.joins.keys import loose, shown
from workbook.reading.joins.matching import has_amounts
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, text_of
from workbook.reading.tables.keyed_table import KeyedTable


def one_supplier_each(source: KeyedTable, main: KeyedTable | None, log: Log) -> KeyedTable:
    """Keeps the rows of the supplier that `main` names, or else of the first that is listed.

    One supplier's price must not be planned with another's lead time.
    """
    if not {"component", "supplier"} <= source.taken.keys() or source.ledger or source.series:
        return source
    if has_amounts(source) or len(source.keys.distinct) == len(source.rows):
        return source
    theirs, owners = _suppliers(source), source.keys.owners.tolist()
    named = dict(zip(main.names, _suppliers(main), strict=True)) if main else {}
    chosen: dict[int, str] = {}
    for owner, name, supplier in zip(owners, source.names, theirs, strict=True):
        if owner not in chosen or (supplier and supplier == named.get(name)):
            chosen[owner] = supplier
    kept = [at for at, owner in enumerate(owners) if theirs[at] == chosen[owner]]
    unsure = dict.fromkeys(
        shown(source.keys.distinct[owner])
        for owner, name, supplier in zip(owners, source.names, theirs, strict=True)
        if supplier != chosen[owner] != named.get(name)
    )
    if unsure:
        log.warning(
            source.table.header.address(source.taken["supplier"].column),
            f"Several suppliers are listed for {counted(len(unsure))} ({listed(unsure)}). The "
            "first was used. To use others, choose with the setting Keep rows.",
        )
    return source.only(kept)


def _suppliers(source: KeyedTable) -> list[str]:
    if "supplier" not in source.taken:
        return [""] * len(source.rows)
    cells = source.table.view.column(source.taken["supplier"].column, source.rows)
    return [loose(text_of(cell)) for cell in cells]
