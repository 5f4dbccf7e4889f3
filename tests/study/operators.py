"""Users' toolboxes and algorithms for the study's tests. They keep notes in the working folder."""

import os
import signal
import time
from pathlib import Path

from deap import tools

import lrp_deap


def note(name, text):
    with Path(name).open("a") as file:
        file.write(f"{text}\n")


def notes(name):
    try:
        return Path(name).read_text().splitlines()
    except FileNotFoundError:  # a test may remove it at any moment
        return []


def watched(scenario):
    """The stock operators, with a note of each run's start; files named below steer it."""
    toolbox = lrp_deap.make_toolbox(scenario)
    mutate, population = toolbox.mutate, toolbox.population

    def noted_population(n):
        note("starts", os.getpid())
        return population(n=n)

    def steered_mutate(individual):
        while any(len(notes("starts")) > int(most) for most in notes("hold")):
            note("held", os.getpid())
            time.sleep(0.05)
        if Path("raise").exists():
            raise ZeroDivisionError("from the user's mutation")
        if Path("die").exists():
            os.kill(os.getpid(), signal.SIGKILL)
        return mutate(individual)

    toolbox.register("population", noted_population)
    toolbox.register("mutate", steered_mutate)
    return toolbox


def noted_evaluations(scenario):
    """Each evaluation waits until two processes have evaluated, so one alone cannot finish."""
    toolbox = lrp_deap.make_toolbox(scenario)
    evaluate, met = toolbox.evaluate, []

    def noted(individual):
        if not met:
            note("evaluators", os.getpid())
            while len(set(notes("evaluators"))) < int(os.environ.get("EVALUATORS", 1)):
                time.sleep(0.05)
        met.append(True)
        if len(met) == 100:
            note("busy", os.getpid())
        return evaluate(individual)

    toolbox.register("evaluate", noted)
    return toolbox


def random_search(run):
    best = run.first_population()
    for _ in run.generations():
        newcomers = run.evaluate(run.toolbox.population(n=len(best)))
        best = run.toolbox.select_nsga2(best + newcomers, len(best))
    return best


def longest_day(measure, individual, weight=1):
    plan = measure(individual)
    return plan.cost, weight * plan.hours.max()


def fair(scenario, names=(), **arguments):
    toolbox = lrp_deap.make_toolbox(scenario, objective_names=names)
    toolbox.register("evaluate", longest_day, toolbox.measure, **arguments)
    return toolbox


def fair_without_crossover(scenario):
    toolbox = fair(scenario)
    toolbox.register("mate", lambda *pair: pair)
    return toolbox


def fair_in_minutes(scenario):
    return fair(scenario, weight=60)


def named(scenario):
    return fair(scenario, ("cost", "longest day"))


def named_in_minutes(scenario):
    return fair(scenario, ("cost", "longest day"), weight=60)


def penalised(scenario, hours=7.1):
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.decorate(
        "evaluate", tools.DeltaPenalty(lambda one: toolbox.measure(one).hours.max() <= hours, 1e9)
    )
    return toolbox


def hopeless(scenario):
    return penalised(scenario, hours=0.1)


def violated(scenario):
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("violation", lambda _: 1)
    return toolbox


def forgetful(run):
    """It returns other individuals than those that it last selected."""
    return random_search(run)[:1]
