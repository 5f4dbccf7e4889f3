"""The `lrp-deap` command: picks the subcommand and turns errors into exit codes."""

import argparse
import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from lrp_deap.collecting import seldom_collecting, skip_last_collection
from lrp_deap.files.places import cause_of
from lrp_deap.interrupts import on_interrupt, raise_interrupt
from lrp_deap.model.errors import InfeasibleError, InputError
from lrp_deap.progress import showing_progress
from lrp_deap.version import VERSION

# Each is a module of this package with `add_arguments(parser)` and `run(arguments) -> int`.
COMMANDS = {
    "inspect": "show what is read from a scenario, without solving it",
    "solve": "find the front of plans for a scenario",
    "check": "recompute the plans of a front or a stop list",
    "pick": "choose one plan of a result and write its stop list",
    "alternatives": "find the best plan if one depot's decision went the other way",
    "stress": "test one plan's design against growth, outages and other orders",
    "compare": "solve what-ifs, and set them or some results side by side",
    "roads": "get road distances and durations from an OSRM server",
    "report": "draw the figures and the page of a result, a study or a comparison again",
    "init": "write a scenario to fill in, as an example or for your own tables",
    "generate": "write a scenario in the paper's style",
    "study": "compare algorithms over scenarios and repeated runs",
}


def make_parser(commands: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser, with the flags of `commands`. Only their modules are imported."""
    parser = argparse.ArgumentParser(
        prog="lrp-deap",
        description="Plan depots and routes over several periods for cost, waiting time and CO2.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lrp-deap {VERSION}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, job in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=job, description=f"{job[0].upper()}{job[1:]}.", allow_abbrev=False
        )
        if name in commands:
            module = import_module(f"lrp_deap.cli.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    if argv is None:  # the command is the whole process
        skip_last_collection()
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        arguments = make_parser(words[:1]).parse_args(words)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        quiet, verbose = (getattr(arguments, name, False) for name in ("quiet", "verbose"))
        with _console(quiet, verbose), seldom_collecting():
            return arguments.run(arguments)
    except InputError as error:
        return _fail(2, str(error))
    except InfeasibleError as error:
        return _fail(3, f"{error.preface}{error}")
    except KeyboardInterrupt:
        return _fail(1, "Interrupted.")
    except BrokenPipeError:  # as after `| head`; Python would complain again on exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return _fail(1, cause_of(error))
    except MemoryError:
        return _fail(1, "Out of memory. Distances take 8 bytes × the places squared.")


def _fail(code: int, message: str) -> int:
    print(f"error: {message}", file=sys.stderr)
    return code


@contextmanager
def _console(quiet: bool, verbose: bool) -> Iterator[None]:
    """Send notices and warnings to stderr as plain lines, and treat SIGTERM as Ctrl-C."""
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")  # an id must not crash a legacy console
    logger = logging.getLogger("lrp_deap")
    handler = logging.StreamHandler(sys.stderr)
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG if verbose else logging.WARNING if quiet else logging.INFO)
    logger.propagate = False
    try:
        with warnings.catch_warnings(), on_interrupt(raise_interrupt), showing_progress(not quiet):
            warnings.showwarning = lambda message, *_, **__: logger.warning("warning: %s", message)
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
        logger.propagate = True
