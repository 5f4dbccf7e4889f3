"""`lrp-deap check`."""

import math
import sys
from argparse import ArgumentParser, Namespace

from lrp_deap.cli import flags
from lrp_deap.files.results.plan_reader import read_plans
from lrp_deap.model.check import check_plans
from lrp_deap.model.plan import OBJECTIVES


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)
    parser.add_argument(
        "front", metavar="FRONT", help="a front file, a result folder, a stop list or a .sol file"
    )


def run(arguments: Namespace) -> int:
    scenario = flags.scenario_of(arguments)
    plans = read_plans(arguments.front, scenario)
    checks = check_plans(scenario, plans)
    print("plan,cost,time,co2,feasible")
    for number, (plan, check) in enumerate(zip(plans, checks, strict=True), 1):
        print(number, check.cost, check.time, check.co2, str(check.feasible).lower(), sep=",")
        for violation in check.violations:
            print(f"plan {number}: {violation}", file=sys.stderr)
        for name in OBJECTIVES if check.feasible else ():
            stated, actual = getattr(plan, name), getattr(check, name)
            # Published values have six digits or two decimals.
            if not math.isnan(stated) and not math.isclose(
                stated, actual, rel_tol=1e-5, abs_tol=0.0051
            ):
                print(
                    f"warning: plan {number} states {name} {stated}, not {actual}.", file=sys.stderr
                )
    return 0 if all(check.feasible for check in checks) else 1
