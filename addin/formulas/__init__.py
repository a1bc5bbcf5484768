"""How the formulas in `addin.udfs` are declared, and how their arguments and answers cross."""
