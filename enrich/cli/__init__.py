"""The `marc-enrich` command. Each module listed here adds its commands with `register(app)`.

This module imports almost nothing, so that Ctrl-C is handled before the slow imports begin.
"""

from enrich.common.interrupts import CtrlC, ignore_interrupts

COMMANDS = (
    "init",
    "run",
    "index",
    "review",
    "decisions",
    "check",
    "undo",
    "export",
    "serve",
    "lookup",
    "evaluate",
    "sources",
)
INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit status. Without `arguments`, the process is about to end."""
    ctrl_c = CtrlC()
    try:
        from enrich.cli.application import run_command

        return run_command(arguments, ctrl_c)
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        ignore_interrupts() if arguments is None else ctrl_c.restore()
