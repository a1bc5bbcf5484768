"""The template, made from the declaration of columns and settings.

Each sheet is first a grid of values and then dressed, so that a template that was filled in and
read back can be dressed again, with every cell where the analyst left it.
"""

from pathlib import Path

from qrcore.errors import InputError
from workbook.cells import Grid
from workbook.template.components import components_grid, components_page, heading_row
from workbook.template.examples import EXAMPLES, blank
from workbook.template.inputs import title_of
from workbook.template.records import RECORDS, TITLES, records_grid, records_page
from workbook.template.settings import settings_grid, settings_page
from workbook.writing.safely import check_destination, replacing
from workbook.writing.xlsx import Page, write_workbook


def write_template(path: Path, example: bool | str | None = False) -> None:
    """A blank template, or one of EXAMPLES; True is the paper's. It overwrites nothing."""
    check_destination(path)
    if path.exists() or path.is_symlink():
        raise InputError(f'"{path}" already exists, and is left as it is. Choose another name.')
    contents = EXAMPLES["paper" if example is True else example]() if example else blank()
    pages = [
        components_page(components_grid(contents.components)),
        settings_page(settings_grid(contents.settings)),
        *(records_page(records_grid(title, contents.records.get(title, ()))) for title in RECORDS),
    ]
    with replacing(path) as file:
        write_workbook(file, pages)


def dressed(grid: Grid) -> Page | None:
    """A filled-in sheet of the template with its look and its checks. None for any other sheet."""
    title = title_of(grid)
    if title == "Components" and heading_row(grid.rows) is not None:
        return components_page(grid)
    if title == "Settings":
        return settings_page(grid)
    return records_page(grid) if title in TITLES else None
