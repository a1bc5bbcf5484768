"""The part of Excel's object model that the add-in uses, over a LibreOffice Calc document.

Capitalised members are Excel's. Where Excel has a trap that Calc lacks, the trap is modelled.
"""
