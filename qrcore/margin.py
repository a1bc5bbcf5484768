from qrcore.inventory import Problem


def with_margin(problem: Problem) -> Problem:
    return problem
