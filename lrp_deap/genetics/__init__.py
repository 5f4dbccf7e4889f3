"""The chromosome, its operators and the DEAP toolbox."""
