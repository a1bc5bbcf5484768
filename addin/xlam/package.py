"""Puts the add-in's text into an .xlam file, and reads it back."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pyopenvba import ExcelFile, PyOpenVBAError

from addin.xlam.sources import Python, recorded_python, ribbon, vba_modules
from addin.xlam.stock import container
from qrcore.errors import QRError

# Saved workbooks refer to the formulas by this name, so it must never change.
FILE_NAME = "qrsolve.xlam"

_RIBBON_PART = "customUI/customUI.xml"
# xlwings' file pairs the 2007 relationship with a ribbon in the 2006 namespace.
_RIBBON_RELATIONSHIP = "office/{}/relationships/ui/extensibility"
_STOCK_MODULES = ("xlwings", "Dictionary", "RibbonMyAddin")


def build(python: Python) -> bytes:
    with TemporaryDirectory() as folder:
        draft = Path(folder) / FILE_NAME
        with ExcelFile(container()) as addin:
            project = addin.vba_project()
            for name in _STOCK_MODULES:
                project.delete_module(name)
            for name, code in vba_modules(python).items():
                if name in project.module_names():
                    addin.set_module(name, code)
                else:
                    project.add_module(name, code)
            addin.save(draft)
        with ExcelFile(draft) as addin:
            if faults := addin.validate():
                raise QRError(f"The add-in could not be built: {faults[0]}")
        return _with_our_ribbon(draft)


def built_for(path: Path) -> Python | None:
    """None if the file is damaged, or is not ours."""
    try:
        with ExcelFile(path) as addin:
            return recorded_python(addin.get_module("Installed"))
    except (OSError, BadZipFile, PyOpenVBAError, KeyError, TypeError, ValueError):
        return None


def is_current(path: Path, python: Python) -> bool:
    """Whether the file holds what building it now would put there."""
    with ExcelFile(path) as addin, ZipFile(path) as parts:
        stored = addin.vba_modules()
        return parts.read(_RIBBON_PART).decode() == ribbon() and all(
            stored.get(name, "").endswith(code) for name, code in vba_modules(python).items()
        )


def _with_our_ribbon(draft: Path) -> bytes:
    finished = BytesIO()
    with ZipFile(draft) as old, ZipFile(finished, "w", ZIP_DEFLATED) as new:
        stock, ours = (_RIBBON_RELATIONSHIP.format(year) for year in (2007, 2006))
        replaced = {
            _RIBBON_PART: ribbon(),
            "_rels/.rels": old.read("_rels/.rels").decode().replace(stock, ours),
        }
        for part in old.namelist():
            new.writestr(part, replaced.get(part) or old.read(part))
    return finished.getvalue()
