"""The likelihoods as textbooks write them, history by history, with none of the product's code."""

import re

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit


class PlainModel:
    def __init__(self, name, histories, intervals):
        self.terms = {rate: terms.split("+") for rate, terms in re.findall(r"(\w+)\((.*?)\)", name)}
        self.intervals = np.array(intervals, float)
        rows = np.column_stack([histories.caught, histories.lost, histories.group])
        rows, self.repeats = np.unique(rows, axis=0, return_counts=True)
        self.caught, self.lost = rows[:, :-2] == 1, rows[:, -2] == 1
        share_male = histories.group[histories.group >= 0].mean()
        self.male = np.where(rows[:, -1] < 0, share_male, rows[:, -1])
        steps = len(self.intervals)
        self.lengths = {"phi": steps, "p": steps + ("f" in self.terms), "f": steps}
        self.size = sum(
            self.lengths[rate] ** ("t" in terms) + ("T" in terms) + ("sex" in terms)
            for rate, terms in self.terms.items()
        )

    def rates(self, coefficients, male):
        """Each rate, for each of the values of `male`."""
        unused, rates = iter(coefficients), {}
        for rate, terms in self.terms.items():
            link = np.zeros((len(male), self.lengths[rate]))
            link += [next(unused) for _ in link[0]] if "t" in terms else next(unused)
            if "T" in terms:
                link += next(unused) * (self.intervals.cumsum() - self.intervals)
            if "sex" in terms:
                link += next(unused) * male[:, None]
            rates[rate] = np.exp(link) if rate == "f" else expit(link)
        if "f" in rates:
            rates["lambda"] = rates["phi"] + rates["f"]
        return rates

    def neg2_log_likelihood(self, coefficients):
        rates, steps = self.rates(coefficients, self.male), len(self.intervals)
        survival, p = rates["phi"] ** self.intervals, rates["p"][:, -steps:]
        alive, dead = np.ones(len(p)), np.zeros(len(p))
        for step in range(steps):
            seen, ahead = self.caught[:, step + 1], self.caught[:, step + 1 :].any(axis=1)
            at_large = self.caught[:, : step + 1].any(axis=1) & (ahead | ~self.lost)
            dead = np.where(at_large, (dead + alive * (1 - survival[:, step])) * ~seen, dead)
            onward = survival[:, step] * np.where(seen, p[:, step], 1 - p[:, step])
            alive = np.where(at_large, alive * onward, alive)
        chances = alive + dead
        if "f" in rates:
            chances *= self._first_capture_shares(rates)[self.caught.argmax(axis=1)]
        return -2 * self.repeats @ np.log(np.maximum(chances, 1e-300))

    def _first_capture_shares(self, rates):
        phi, p, f = (rates[rate][0] for rate in ("phi", "p", "f"))
        population, unmarked = 1.0, [1.0]
        for step, length in enumerate(self.intervals):
            survival, growth = phi[step] ** length, (phi[step] + f[step]) ** length
            stay = unmarked[-1] * (1 - p[step]) * survival
            unmarked.append(stay + population * (growth - survival))
            population *= growth
        return unmarked * p / (unmarked @ p)

    def fit(self, start=None):
        start = np.zeros(self.size) if start is None else start
        bounds, options = [(-25, 25)] * self.size, {"ftol": 1e-12}
        return minimize(self.neg2_log_likelihood, start, bounds=bounds, options=options)

    def standard_errors(self, coefficients, male):
        """By the delta method, with every derivative taken numerically."""
        step, value = 1e-3, self.neg2_log_likelihood
        nudges = step * np.eye(self.size)

        def slopes(function, point):
            return np.array([function(point + by) - function(point - by) for by in nudges]) / (
                2 * step
            )

        covariance = 2 * np.linalg.inv(slopes(lambda point: slopes(value, point), coefficients))
        errors = {}
        for rate in self.rates(coefficients, male):
            by = slopes(lambda point, rate=rate: self.rates(point, male)[rate], coefficients)
            errors[rate] = np.sqrt(np.einsum("imt,ij,jmt->mt", by, covariance, by))
        return errors
