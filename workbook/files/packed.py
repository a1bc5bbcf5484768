"""Read the workbooks that are zip archives: .xlsx, .xlsm, .xlsb and .ods."""

from io import BytesIO
from zipfile import ZipFile

from workbook.cells import Grid
from workbook.files.limits import check_bytes
from workbook.files.package import blocks, part_name, repacked, workbook_part
from workbook.files.refusals import locked, refusal
from workbook.files.survey import read_surveyed
from workbook.files.xlsb import survey_xlsb
from workbook.files.xlsx import survey_xlsx


def read_packed(name: str, content: bytes) -> list[Grid]:
    with ZipFile(BytesIO(content)) as archive:
        check_bytes(name, sum(part.file_size for part in archive.infolist()))
        manifest = part_name(archive, "META-INF/manifest.xml")
        if manifest and b"encryption-data" in archive.read(manifest):
            raise locked(name)
        if part := part_name(archive, "content.xml"):
            from workbook.files.ods import read_ods

            return read_ods(blocks(archive, part))
        part = workbook_part(archive)
        survey = survey_xlsb if part and part.lower().endswith(".bin") else survey_xlsx
        surveys, changed = survey(archive, part) if part else ({}, {})
        if not surveys:
            cure = "Unpack it if it is a zip, or save it as .xlsx or CSV."
            raise refusal(name, f"This file is not a workbook. {cure}")
        return read_surveyed(repacked(archive, changed) if changed else content, surveys)
