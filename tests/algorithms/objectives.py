"""Users' objectives, at the top of a module so that workers can import them."""

import os

import lrp_deap


def cost_and_most_stops(measure, individual):
    plan = measure(individual)
    return plan.cost, plan.stops.max(initial=0)


def cost_and_longest_day(measure, individual):
    plan = measure(individual)
    return plan.cost, plan.hours.max()


def fair_toolbox(scenario):
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("evaluate", cost_and_longest_day, toolbox.measure)
    return toolbox


def constant(values, individual):
    return values


def raising(individual):
    raise ZeroDivisionError("no drivers")


def own_process(individual):
    return (os.getpid(),)
