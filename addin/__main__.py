"""`python -m addin` is `qrsolve`, for where that command is not on the path."""

import sys

from addin.cli import main

sys.exit(main())
