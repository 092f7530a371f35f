"""Modelling libraries, each behind the same few calls.

A peer is made from one of our models or from a file. `optimum` solves it, and gives None if there
is no optimum. `write` and `write_solution` give the path that they wrote.
"""

import gzip
import math
import warnings
from functools import cache
from pathlib import Path

from bilp_exact.model import SOS, Indicator, SemiContinuous


def columns(model, infinity=math.inf):
    """Name, bounds, cost, and the type as Gurobi and CPLEX spell it. A semi's is its range."""
    thresholds = {each.variable: each.threshold for each in logic(model, SemiContinuous)}
    for x in model.variables:
        lower, upper = ends(thresholds.get(x.index, x.lower), x.upper, infinity)
        kind = ("CI", "SN")[x.index in thresholds][x.is_integer]
        kind = "B" if (kind, lower, upper) == ("I", 0, 1) else kind
        yield x.name, lower, upper, float(model.objective.terms.get(x.index, 0)), kind


def ends(lower, upper, infinity=math.inf):
    return -infinity if lower is None else float(lower), infinity if upper is None else float(upper)


def logic(model, kind):
    return [each for each in model.logical_constraints if isinstance(each, kind)]


def total(terms, variables):
    return sum(float(a) * variables[j] for j, a in terms.items())


def objective(model, variables):
    return total(model.objective.terms, variables) + float(model.objective.constant)


def comparisons(row, variables):
    body = total(row.terms, variables)
    if row.lower == row.upper:
        return [body == float(row.lower)]
    lower = [] if row.lower is None else [body >= float(row.lower)]
    return lower + ([] if row.upper is None else [body <= float(row.upper)])


def is_ranged(row):
    return None not in (row.lower, row.upper) and row.lower != row.upper


def has_two_constants(model):
    return model.objective.constant and any(x.name == "Constant" for x in model.variables)


def members(sos, variables):
    return [variables[j] for j in sos.weights], list(map(float, sos.weights.values()))


class Peer:
    kinds = ("indicator", "sos", "semi")
    writes = reads = ("lp", "mps")
    solutions = ()
    solver = None  # As our warnings name it.
    portable = False
    loses_names = False  # Whether its model file and its solution may have nothing to match by.

    def __init__(self, source):
        self.read(str(source)) if isinstance(source, Path) else self.build(source)

    def write_solution(self, path):
        return self.write(path)

    def spoils(self, model, format):
        """Whether its file states another problem, which no reader could restore."""
        return False


class Gurobi(Peer):
    solutions = ("sol", "json")
    loses_names = True

    def spoils(self, model, format):
        return format == "lp" and has_two_constants(model)

    @staticmethod
    @cache
    def environment():
        import gurobipy

        return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0})

    def read(self, path):
        import gurobipy

        self.it = gurobipy.read(path, self.environment())

    def build(self, model):
        import gurobipy

        it = self.it = gurobipy.Model(model.name, self.environment())
        x = [it.addVar(low, up, 0, kind, name) for name, low, up, _, kind in columns(model)]
        for row in model.rows:
            if is_ranged(row):
                it.addRange(total(row.terms, x), *ends(row.lower, row.upper), row.name)
            else:
                it.addConstr(*comparisons(row, x), row.name)
        for each in logic(model, Indicator):
            (row,) = comparisons(each, x)
            it.addGenConstrIndicator(x[each.variable], each.value, row, name=each.name)
        for each in logic(model, SOS):
            it.addSOS(each.type, *members(each, x))
        it.setObjective(objective(model, x), 1 if model.sense == "min" else -1)

    def optimum(self):
        self.it.optimize()
        return self.it.ObjVal if self.it.Status == 2 else None

    def write(self, path):
        self.it.write(str(path))
        return path


class Cplex(Peer):
    solver = "CPLEX"
    solutions = ("sol",)

    def start(self):
        import cplex

        it = self.it = cplex.Cplex()
        for stream in "results", "log", "warning", "error":
            getattr(it, f"set_{stream}_stream")(None)
        it.parameters.threads.set(1)
        return it

    def read(self, path):
        self.start().read(path)

    def build(self, model):
        def form(row):
            sense = "E" if row.lower == row.upper else "L" if row.lower is None else "G"
            side = float(row.upper if row.lower is None else row.lower)
            return [list(row.terms), list(map(float, row.terms.values()))], sense, side

        it = self.start()
        names, lower, upper, costs, kinds = map(list, zip(*columns(model, 1e20), strict=True))
        it.variables.add(costs, lower, upper, "".join(kinds), names)
        for row in model.rows:
            terms, sense, side = form(row)
            sense, width = ("R", float(row.upper - row.lower)) if is_ranged(row) else (sense, 0)
            it.linear_constraints.add([terms], sense, [side], [width], [row.name])
        for each in logic(model, Indicator):
            it.indicator_constraints.add(*form(each), each.variable, 1 - each.value, each.name)
        for each in logic(model, SOS):
            it.SOS.add(str(each.type), list(members(each, range(len(names)))), each.name)
        it.objective.set_sense(1 if model.sense == "min" else -1)
        it.objective.set_offset(float(model.objective.constant))

    def optimum(self):
        self.it.solve()
        is_optimal = self.it.solution.get_status() in (1, 101, 102)
        return self.it.solution.get_objective_value() if is_optimal else None

    def write(self, path):
        self.it.write(str(path))
        return path

    def write_solution(self, path):
        self.it.solution.write(str(path))
        return path


class Docplex(Peer):
    solver = "CPLEX"
    solutions = ("json", "sol")

    def read(self, path):
        from docplex.mp.model_reader import ModelReader

        self.it = ModelReader.read(path, output_level="error")

    def build(self, model):
        from docplex.mp.model import Model

        it = self.it = Model(model.name, output_level="error")
        makers = {"C": it.continuous_var, "I": it.integer_var, "N": it.semiinteger_var}
        makers |= {"S": it.semicontinuous_var, "B": lambda _, __, name: it.binary_var(name)}
        x = [makers[kind](low, up, name) for name, low, up, _, kind in columns(model, 1e20)]
        for row in model.rows:
            if is_ranged(row):
                it.add_range(float(row.lower), total(row.terms, x), float(row.upper), row.name)
            else:
                it.add_constraint(*comparisons(row, x), row.name)
        for each in logic(model, Indicator):
            it.add_indicator(x[each.variable], *comparisons(each, x), each.value, each.name)
        for each in logic(model, SOS):
            it.add_sos(members(each, x)[0], each.type, name=each.name)
        it.set_objective(model.sense, objective(model, x))

    def optimum(self):
        self.it.parameters.threads = 1
        self.solution = self.it.solve()
        is_optimal = self.it.solve_details.status_code in (1, 101, 102)
        return self.solution.objective_value if is_optimal else None

    def write(self, path):
        getattr(self.it, f"export_as_{path.suffix[1:]}")(str(path))
        return path

    def write_solution(self, path):
        self.solution.export(str(path), format=path.suffix[1:])
        return path


class Xpress(Peer):
    solver = "Xpress"
    solutions = ("slx",)

    def start(self):
        import xpress

        with warnings.catch_warnings(action="ignore"):  # Of the community licence.
            self.it = xpress.problem()
        self.it.setControl({"outputlog": 0, "threads": 1})
        return self.it

    def read(self, path):
        self.start().readProb(path)

    def build(self, model):
        import xpress

        it, x = self.start(), []
        kinds = {"C": xpress.continuous, "I": xpress.integer, "B": xpress.binary}
        semis = {"S": xpress.semicontinuous, "N": xpress.semiinteger}
        for name, lower, upper, _, kind in columns(model, xpress.infinity):
            if kind in semis:
                x.append(it.addVariable(name, 0, upper, threshold=lower, vartype=semis[kind]))
            else:
                x.append(it.addVariable(name, lower, upper, vartype=kinds[kind]))
        for row in model.rows:
            lower, upper = ends(row.lower, row.upper, xpress.infinity)
            body = total(row.terms, x)
            it.addConstraint(xpress.constraint(body=body, lb=lower, ub=upper, name=row.name))
        for each in logic(model, Indicator):
            it.addIndicator(x[each.variable] == each.value, *comparisons(each, x))
        for each in logic(model, SOS):
            it.addSOS(*members(each, x), type=each.type)
        sense = xpress.minimize if model.sense == "min" else xpress.maximize
        it.setObjective(objective(model, x), sense=sense)

    def optimum(self):
        self.it.optimize()
        return self.it.attributes.objval if self.it.attributes.solstatus == 1 else None

    def write(self, path):
        self.it.writeProb(str(path), "l" if path.suffix == ".lp" else "")
        return path

    def write_solution(self, path):
        self.it.writeSlxSol(str(path))
        return path


class OrTools(Peer):
    kinds = ("indicator",)
    reads = ("mps",)  # What it reads as LP is lp_solve's dialect.

    def spoils(self, model, format):
        """It leaves out a lower bound of minus infinity, where the format's default is 0."""
        ranges = ((x.lower, x.upper) for x in model.variables if not x.is_integer)
        is_lost = any(lower is None and upper is not None for lower, upper in ranges)
        return format == "lp" and (is_lost or has_two_constants(model))

    def read(self, path):
        from ortools.linear_solver.python import model_builder

        self.it = model_builder.Model()
        if not self.it.import_from_mps_file(path):
            raise ValueError("OR-Tools cannot read the file")

    def build(self, model):
        from ortools.linear_solver.python import model_builder

        it = self.it = model_builder.Model()
        x = [it.new_var(low, up, kind != "C", name) for name, low, up, _, kind in columns(model)]
        for row in model.rows:
            it.add_linear_constraint(total(row.terms, x), *ends(row.lower, row.upper), row.name)
        for each in logic(model, Indicator):
            it.add_enforced(*comparisons(each, x), x[each.variable], bool(each.value))
        (it.minimize if model.sense == "min" else it.maximize)(objective(model, x))

    def optimum(self):
        from ortools.linear_solver.python import model_builder

        solver = model_builder.Solver("scip")
        solver.set_time_limit_in_seconds(5)
        is_optimal = solver.solve(self.it) == model_builder.SolveStatus.OPTIMAL
        return solver.objective_value if is_optimal else None

    def write(self, path):
        text = getattr(self.it, f"export_to_{path.suffix[1:]}_string")()
        path.write_text(text, "utf-8")
        return path if text else None  # It has no MPS for an indicator.


class PythonMip(Peer):
    kinds = ()
    solutions = ("sol",)
    loses_names = True
    portable = True  # It reads with CBC.

    def spoils(self, model, format):
        """Its MPS has no sense, and has names with blanks in the free layout."""
        has_blank = any(" " in each.name for each in (*model.variables, *model.rows))
        return format == "mps" and (has_blank or model.sense == "max")

    def start(self):
        import mip

        self.it = mip.Model(solver_name="CBC")
        self.it.verbose, self.it.threads = 0, 1
        return self.it

    def read(self, path):
        self.start().read(path)

    def build(self, model):
        it = self.start()
        x = [it.add_var(name, low, up, var_type=kind) for name, low, up, _, kind in columns(model)]
        for row in model.rows:
            for name, each in zip((row.name, ""), comparisons(row, x), strict=False):
                it.add_constr(each, name)
        it.objective = objective(model, x)
        it.sense = model.sense.upper()

    def optimum(self):
        return self.it.objective_value if self.it.optimize(max_seconds=5).value == 0 else None

    def write(self, path):
        self.it.write(str(path))
        for twin in path.parent.glob(f"{path.name}.mps*"):  # CBC adds suffixes of its own.
            data = twin.read_bytes()
            path.write_bytes(gzip.decompress(data) if twin.suffix == ".gz" else data)
            twin.unlink()
        return path


class Linopy(Peer):
    """It reads no file, and leaves the solving to others."""

    writes, reads, optimum = ("lp",), (), None

    def spoils(self, model, format):
        """It writes the names as they are, even those that LP cannot hold."""
        is_illegal = any(x.name[0].isdigit() or ":" in x.name for x in model.variables)
        return self.has_own_names and is_illegal

    def build(self, model):
        import linopy
        import pandas

        it, x = linopy.Model(), []
        self.it, self.has_own_names = it, len(model.variables) % 2 == 0
        for name, lower, upper, _, kind in columns(model):
            bounds = {} if kind == "B" else {"lower": lower, "upper": upper}
            flags = {"binary": kind == "B", "integer": kind == "I", "semi_continuous": kind in "SN"}
            x.append(it.add_variables(**bounds, **flags, name=name))
            if kind == "N":  # It has no semi-integer variable.
                it.add_constraints(x[-1] - it.add_variables(0, upper, integer=True) == 0)
        for row in model.rows:
            for each in comparisons(row, x):
                it.add_constraints(each)
        for each in logic(model, Indicator):
            it.add_indicator_constraints(x[each.variable], each.value, *comparisons(each, x))
        for each in logic(model, SOS):  # A set is all of one array of variables.
            places = pandas.Index(list(map(float, each.weights.values())), name="place")
            twins = it.add_variables(-99, 99, coords=[places])
            for place, j in zip(places, each.weights, strict=True):
                it.add_constraints(twins.sel(place=place, drop=True) - x[j] == 0)
            it.add_sos_constraints(twins, each.type, "place")
        one = it.add_variables(1, 1)  # It has no constant in the objective.
        costs = total(model.objective.terms, x) + float(model.objective.constant) * one
        it.add_objective(costs, sense=model.sense)

    def write(self, path):
        self.it.to_file(path, explicit_coordinate_names=self.has_own_names, progress=False)
        return path


PEERS = {
    "gurobipy": Gurobi,
    "cplex": Cplex,
    "docplex": Docplex,
    "xpress": Xpress,
    "ortools": OrTools,
    "mip": PythonMip,
    "linopy": Linopy,
}
