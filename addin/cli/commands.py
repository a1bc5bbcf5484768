"""What each command of `qrsolve` does. Each imports only what it needs."""

import sys
from argparse import Namespace
from collections.abc import Sequence

from addin.cli.arguments import PLANNING_COMMANDS, parse
from addin.cli.terminal import say
from qrcore.errors import QRError


def carry_out(arguments: Sequence[str] | None) -> int:
    options = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        return _dispatch(options)
    except QRError as refusal:
        say(str(refusal), sys.stderr)
        return 1


def _dispatch(options: Namespace) -> int:
    if options.command in PLANNING_COMMANDS:
        from addin.cli.solve import plan

        return plan(options)
    if options.command == "template":
        from workbook.template import write_template

        write_template(options.file, options.example == "paper" or options.example or False)
        todo = "Solve it" if options.example else "Fill it in, then solve it"
        say(f'Wrote {options.file}. {todo} with: qrsolve solve "{options.file}"')
        return 0
    from addin import installation

    if options.command == "install":
        return installation.install(options.to)
    return installation.uninstall() if options.command == "uninstall" else installation.doctor()
