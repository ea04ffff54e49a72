import itertools
import math
import random
import tempfile
import unittest
import warnings
from fractions import Fraction
from pathlib import Path

import adopt

DOMAINS = [[0, 1], [-1, 2, 5], [0.5, 1e-05, 2.0], [False, True], ["on", "it's", "a | b", "", "7", "\u2028é😀"]]


def random_problem(rng):
    """Returns a problem, and a function that gives the cost of an assignment, or None."""
    sign = rng.choice([1, -1])
    problem = adopt.Problem("p", objective="min" if sign > 0 else "max")
    variables = [problem.variable(name, rng.choice(DOMAINS), owner=rng.choice("AB")) for name in ("no", "x y", "1")]

    def total():
        counted = [(variable, rng.choice(variable.values), rng.randint(-9, 9)) for variable in variables]
        numeric = [variable for variable in variables if not isinstance(variable.values[0], str)]
        expression = sum(tenths / 10 * (variable != value) for variable, value, tenths in counted) - sum(numeric) + 1
        return expression, lambda plan: (
            sum(Fraction(tenths, 10) * (plan[variable.name] != value) for variable, value, tenths in counted)
            - sum(Fraction(str(float(plan[variable.name]))) for variable in numeric) + 1
        )

    (hard, hard_of), (soft, soft_of), (gain, gain_of) = total(), total(), total()
    costs = {pair: rng.choice([0, 3, -2.5, math.inf]) for pair in itertools.product(variables[0].values, variables[1].values)}
    problem.require(hard <= 1)
    problem.require(-1 <= soft, soft <= 0, penalty_under=2, penalty=3)
    problem.add_objective(gain)
    problem.add_table(variables[:2], costs if sign > 0 else lambda *pair: costs[pair])

    def cost_of(plan):
        listed = costs[plan["no"], plan["x y"]]
        if hard_of(plan) > 1 or listed == math.inf:
            return None
        return Fraction(listed) + gain_of(plan) + sign * max(2 * (-1 - soft_of(plan)), 3 * soft_of(plan), 0)

    return problem, cost_of


class Models(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.problem = adopt.Problem()
        self.x, self.y = self.problem.variable("x", range(4)), self.problem.variable("y", range(4))
        self.day = self.problem.variable("day", ["mon", "tue"])

    def test_optima_are_those_of_enumeration(self):
        for seed in range(12):
            with self.subTest(seed=seed):
                problem, cost_of = random_problem(random.Random(seed))
                plans = itertools.product(*(variable.values for variable in problem.variables.values()))
                costs = [cost for plan in plans if (cost := cost_of(dict(zip(problem.variables, plan)))) is not None]
                best = float((min if problem.objective == "min" else max)(costs)) if costs else None
                result = problem.solve(report=False)
                self.assertEqual(result.cost, best)
                if costs:
                    self.assertEqual(float(cost_of(result.assignment)), best)
                if seed % 2:
                    self.assertEqual(adopt.solve(*problem.split().values(), report=False).cost, best)
                else:
                    problem.save(self.folder / "p.json")
                    self.assertEqual(adopt.load(self.folder / "p.json").solve(report=False).cost, best)

    def test_a_misuse_raises_at_once(self):
        problem, x, y, day = self.problem, self.x, self.y, self.day
        stranger = adopt.Problem().variable("x", [0])
        for cause, misuse in [
            ("product", lambda: x * y),
            ("chained", lambda: 1 <= x + y <= 2),
            ("truth value", lambda: x if day == "mon" else 0),
            ("<=", lambda: x < 2),
            ("not numbers", lambda: 2 * day),
            ("'wed' is not among", lambda: day == "wed"),
            ("all_different", lambda: x != y),
            ("finite", lambda: x * math.nan),
            ("no other variable", lambda: problem.variable("x", [0])),
            ("look alike", lambda: problem.variable("z", [1, "1"])),
            ("'c'.*another problem", lambda: problem.require(stranger <= 1, name="c")),
            ("'c'.*expected a comparison", lambda: problem.require(x + y, name="c")),
            ("no short decimal", lambda: problem.require(x / 3 <= 1)),
            ("'c'.*same total", lambda: problem.require(x >= 1, y <= 2, name="c")),
            ("negative", lambda: problem.require(x <= 1, penalty=-1)),
            (r"'c'.*fails on \(0,\)", lambda: problem.add_table([x], lambda x: 1 / x, name="c")),
            ("None", lambda: problem.add_table([x], lambda x: None)),
            ("part=", lambda: problem.require(x <= 1, name="c", among=["a"])),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(adopt.ModelError, cause):
                misuse()
        self.assertEqual(problem.constraints, [])

    def test_what_the_program_refuses_names_the_constraint(self):
        self.problem.require(1e18 * self.x + 0.001 * self.y <= 5, name="huge")
        with self.assertRaisesRegex(adopt.ModelError, '^the constraint "huge"'):
            self.problem.solve()

    def test_deep_and_shared_expressions(self):
        doubled, long = self.x, sum(itertools.repeat(self.y, 20000))
        for _ in range(100):
            doubled = 2 * doubled - doubled
        self.problem.require(self.x == 2)
        self.problem.require(self.day != "mon")
        self.problem.add_objective(doubled - long)
        result = self.problem.solve()
        self.assertEqual((result.cost, result[doubled + 0.1 + 0.2], result[self.day]), (-59998, 2.3, "tue"))
        self.assertIn("<iframe", result._repr_html_())

    def test_a_conflict_and_its_removal(self):
        self.problem.all_different([self.x, self.y], name="apart")
        self.problem.require(self.x + self.y >= 6, name="many")
        result = self.problem.solve()
        self.assertEqual(sorted(result.conflict.constraints), ["apart", "many"])
        with self.assertRaisesRegex(adopt.AdoptError, "infeasible"):
            result[self.x]
        self.problem.remove("apart")
        self.assertEqual(self.problem.solve()[self.x], 3)

    def test_an_lp_file_joins_as_a_part(self):
        (self.folder / "a.lp").write_text("max\n5 n + 1\nst\nvan: n <= 3\nbounds\nn <= 2\ngen\nn\nend")
        acme = adopt.load(self.folder / "a.lp", as_part="acme", shared="van", among=["acme", "bolt"])
        bolt = adopt.Problem(objective="max", part="bolt")
        crates = bolt.variable("crates", range(3))
        bolt.require(crates <= 3, name="van", among=["acme"])
        bolt.add_objective(4 * crates + 1, name="objective")
        bolt.save(self.folder / "bolt.yaml")
        with warnings.catch_warnings():
            warnings.simplefilter("error", adopt.AdoptWarning)
            self.assertEqual(adopt.solve(acme, adopt.load(self.folder / "bolt.yaml")).cost, 16)

    def test_ctrl_c_returns_the_best_so_far(self):
        rng, problem = random.Random(1), adopt.Problem()
        variables = [problem.variable(f"v{i}", range(5)) for i in range(50)]
        for pair in itertools.combinations(variables, 2):
            problem.add_table(pair, lambda *_: rng.randint(0, 99))
        heard = []

        def interrupt_once(progress):
            if progress.upper_bound is not None and not heard:
                heard.append(progress.upper_bound)
                raise KeyboardInterrupt

        with warnings.catch_warnings():
            warnings.simplefilter("ignore", adopt.AdoptWarning)
            result = problem.solve(progress=interrupt_once, timeout=120, report=False)
        self.assertEqual(result.status, "interrupted")
        self.assertLessEqual(result.cost, heard[0])
