"""Stand-ins that let the add-in's own code, and xlwings' own engines, run without Excel.

`excel` is the part of Excel's object model that we use, over a live LibreOffice Calc document.
`windows` puts xlwings' Windows engine on top of it, and `mac` its macOS engine. `vba` runs the
built add-in's VBA in an interpreter.
"""
