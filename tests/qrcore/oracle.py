"""The model written out plainly with scipy.stats, sharing no code with qrcore."""

import itertools

import numpy as np
from scipy import optimize, stats
from scipy.special import ndtr, ndtri

KEYS = {
    "A": "order_cost",
    "C": "unit_price",
    "D": "annual_demand",
    "h": "holding_cost",
    "p": "shortage_cost",
    "mu": "lead_time_demand",
    "sigma": "lead_time_demand_sd",
    "rho": "correlation",
    "kappa": "service_cost",
    "space": "space_per_unit",
}


def cost_of(plan):
    return plan.total_cost - plan.purchase_cost


def unit_loss(z):
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z)


class Family:
    """Equations (1) and (4) for one family whose first row is the necessary one."""

    def __init__(self, columns, confidence=0.95, budget_basis="peak", budget_risk="paper", **_):
        count = len(columns["order_cost"])
        for symbol, key in KEYS.items():
            setattr(self, symbol, np.array(columns.get(key, np.zeros(count)), dtype=float))
        self.s = self.sigma * np.sqrt(1 - self.rho**2)
        self.share = 1 if budget_basis == "peak" else 0.5
        self.joint = budget_risk == "joint"
        variance = np.sum((self.C * self.s) ** 2)
        if self.joint:
            common = (self.C * self.sigma) @ np.append(1, self.rho[1:])
            variance = common**2 + np.sum((self.C * self.s)[1:] ** 2)
        self.reserve = ndtri(confidence) * np.sqrt(variance)

    def reorder_point(self, z):
        return self.mu + self.rho * self.sigma * z[..., :1] + self.s * z

    def z(self, r):
        z_v = (r[..., :1] - self.mu[0]) / self.sigma[0]
        return (r - self.mu - self.rho * self.sigma * z_v) / self.s

    def costs(self, Q, z):
        return (self.A + self.p * self.s * unit_loss(z)) * self.D / Q + self.h * (
            Q / 2 + self.s * z
        )

    def usage(self, Q, z):
        safety = self.reorder_point(z) - self.mu if self.joint else self.s * z
        return self.C * (self.share * Q + safety) + self.kappa * ndtr(z)

    def budget_used(self, Q, z):
        return self.usage(Q, z).sum(axis=-1) + self.reserve

    def space_used(self, Q, z):
        return (Q + self.reorder_point(z) - self.mu) @ self.space

    def cheapest(self, budget, space_limit=None, min_safety_factor=0.0, **_):
        """SLSQP from every mix of low and high safety factors; infinite if none fits."""
        count = len(self.A)
        economic = np.sqrt(2 * self.A * self.D / self.h)
        scale = self.costs(economic, np.ones(count)).sum()

        def policy(x):
            return economic * np.exp(x[:count]), x[count:]

        def slack(x):
            Q, z = policy(x)
            room = [1 - self.budget_used(Q, z) / budget, *(self.reorder_point(z) / self.sigma)]
            return np.append(room, 1 - self.space_used(Q, z) / space_limit if space_limit else 1)

        best = np.inf
        for start in itertools.product((min_safety_factor, 2.0), repeat=count):
            x = optimize.minimize(
                lambda x: self.costs(*policy(x)).sum() / scale,
                np.append(np.full(count, -0.5), start),
                method="SLSQP",
                bounds=[(-12, 6)] * count + [(min_safety_factor, 8)] * count,
                constraints={"type": "ineq", "fun": slack},
                options={"ftol": 1e-12, "maxiter": 200},
            ).x
            if slack(x).min() > -1e-9:
                best = min(best, self.costs(*policy(x)).sum())
        return best


def frozen(name, mean, sd):
    if name == "poisson":
        return stats.poisson(mean)
    if name == "negative binomial":
        return stats.nbinom(mean**2 / (sd**2 - mean), mean / sd**2)
    if name == "gamma":
        return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    return stats.norm(mean, sd)


def left_over(name, mean, sd, stock):
    """E(stock − X)⁺, for whole stocks."""
    demand = frozen(name, mean, sd)
    if name == "normal":
        return sd * unit_loss((mean - stock) / sd)
    if name == "gamma":
        weighted = stats.gamma((mean / sd) ** 2 + 1, scale=sd**2 / mean)
        return stock * demand.cdf(stock) - mean * weighted.cdf(stock)
    return np.append(0, np.cumsum(demand.cdf(np.arange(stock.max()))))[stock]


def whole_policies(name, mean, sd, largest_q, largest_r):
    """Q, r, cycle service, fill rate and stock on hand of every whole policy, from the CDF."""
    demand, top = frozen(name, mean, sd), largest_q + largest_r
    if name in ("poisson", "negative binomial"):
        # The position is one of r + 1 ... r + Q, and serves a unit if demand was less.
        served = demand.cdf(np.arange(top))
        stock = np.cumsum(served)
    else:
        nodes, weights = np.polynomial.legendre.leggauss(60)
        # Squaring the variable smooths the corner that a skewed gamma has at 0.
        t, weights = ((nodes + 1) / 2) ** 4, weights * 2 * ((nodes + 1) / 2) ** 3
        cdf = demand.cdf(np.arange(top)[:, np.newaxis] + t)
        served = cdf @ weights
        below_zero = sd * unit_loss(mean / sd) if name == "normal" else 0
        stock = below_zero + np.cumsum(served) - served + cdf @ (weights * (1 - t))
    Q, r = (grid.ravel() for grid in np.mgrid[1 : largest_q + 1, : largest_r + 1])
    served, stock = (np.append(0, np.cumsum(each)) for each in (served, stock))
    return Q, r, demand.cdf(r), (served[r + Q] - served[r]) / Q, (stock[r + Q] - stock[r]) / Q


def cheapest_combination(tables, limits, ceiling=np.inf):
    """The least cost of one line from each table, within the limits on the other columns.

    Costs above `ceiling` are of no interest, and read as infinite.
    """
    if not all(map(len, tables)):
        return np.inf
    least = np.array([table.min(axis=0) for table in tables])
    room = np.append(ceiling, limits) - least.sum(axis=0)

    def worth_keeping(extra):
        return _efficient(extra[(extra <= room).all(axis=1)])

    tables = sorted((worth_keeping(each) for each in map(np.subtract, tables, least)), key=len)
    totals = np.zeros((1, len(room)))
    for table in tables[:-1]:
        totals = worth_keeping((totals[:, np.newaxis] + table).reshape(-1, len(room)))
    best = np.inf
    for line in tables[-1]:
        best = min(
            best, line[0] + totals[(totals + line <= room).all(axis=1), 0].min(initial=np.inf)
        )
    return best + least[:, 0].sum()


def _efficient(table):
    """With one limit, drop the lines that cost more and use more than another."""
    if table.shape[1] > 2:
        return table
    table = table[np.argsort(table[:, 0])]
    return table[table[:, 1] <= np.minimum.accumulate(table[:, 1])]
