"""Reading from and drawing on a workbook that is open in Excel, through xlwings."""

import atexit
import sys

import xlwings

# When Python exits, xlwings kills each windowless Excel on Windows, and on macOS runs any macro
# called CleanUp. Those processes and macros are the analyst's, so neither may happen.
for _engine in ("_xlwindows", "_xlmac"):
    if _module := sys.modules.get(f"{xlwings.__name__}.{_engine}"):
        atexit.unregister(_module.cleanup)
