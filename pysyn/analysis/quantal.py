"""Quantal analysis: the size and number of quanta from the distribution of single responses."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..models import PysynWarning, Quantal, Synapse, rules
from ..models.errors import ParameterError
from ..models.quantities import amplitude_unit
from ..reference import quanta_distribution
from ..reference.common import Array
from .histogram import OWNER, Histogram
from .inputs import BaseSynapse
from .results import CONFIDENCE, Estimate, Fit, FitPanel, scaled, warn_undetermined
from .solver import Problem, SearchRange, Solution, Values

MAX_CONTENT = 40.0
SITES = (*range(1, 13), 14, 16, 20, 25, 30, 40, 60, 100)
_RISE = float(stats.chi2.ppf(CONFIDENCE, 1))
_CONTENT = SearchRange("quanta", 0.005, MAX_CONTENT)


def fit_quantal(
    amplitudes: ArrayLike,
    counts: ArrayLike | None = None,
    *,
    model: str = "poisson",
    q: float | None = None,
    failures: int | None = None,
    synapse: Synapse | None = None,
    unit: str = "",
    holding: float | None = None,
) -> Fit:
    """Fit the size and the number of quanta by maximum likelihood, and give both classical estimates of their mean m.

    Args:
        amplitudes: Single responses of either sign, failures included. With `counts`, the centres of the bins.
        counts: For a histogram, the number of responses in each bin.
        model: "poisson" or "binomial".
        q: Fixes the quantal size, as measured from spontaneous events, in the unit of the amplitudes.
        failures: The number of failures, if you have counted them.
        synapse: The synapse that supplies the receptor and the delay. The default has `Exp2(0.2, 1.7)` and 1 nS.
        unit: The unit of the amplitudes: "pA", "nS" or "mV". The weight is fitted if they convert to its unit.
            Otherwise one quantum gets the weight of `synapse`.
        holding: The holding potential in mV, which converts amplitudes in pA to a conductance.

    Returns:
        A `Fit`.
    """
    rules.checked(OWNER, "model", model, rules.one_of("poisson", "binomial"))
    unit = unit or amplitude_unit(amplitudes)
    target = BaseSynapse(OWNER, synapse, unit, holding)
    data = Histogram(amplitudes, counts, unit)
    size = abs(data.mean)
    failures = rules.checked(OWNER, "failures", failures, rules.optional(rules.whole(0, data.trials - 1)))
    held: Values = {} if data.shows_noise else {"noise": 0.0}
    if q is not None:
        held["q"] = abs(rules.checked(OWNER, "q", q, rules.finite, unit)) / size
        if not 1 / MAX_CONTENT <= held["q"] <= 1 / _CONTENT.low:
            rule = f"must make the mean response of {size:.4g} between {_CONTENT.low:g} and {MAX_CONTENT:g} quanta"
            raise ParameterError(OWNER, "q", q, rule)

    search = _QuantalSearch(data, held)
    parameters, sites = search.poisson() if model == "poisson" else search.binomial()
    values = held | {name: estimate.value for name, estimate in parameters.items()}
    parameters |= {name: scaled(parameters[name], size, unit) for name in ("q", "noise") if name in parameters}
    if q is None and search.is_featureless(sites, values):
        for name, estimate in parameters.items():
            parameters[name] = Estimate(estimate.value, 0.0, 1.0 if name == "p" else math.inf, estimate.unit, False)
    warn_undetermined(model, parameters, "this needs more trials, or a quantal size from spontaneous events")

    # The mean and the quantal size err together, just as they do in the fitted m.
    parameters["m_direct"] = scaled(parameters["m"], 1 / values["q"] / values["m"], "quanta")
    parameters["m_failures"], failure_note = _from_failures(data, values, failures)
    # A Poisson count is a binomial one with many sites; at p = 0.01 their variances differ by 1%.
    n = sites or math.ceil(100 * values["m"])
    release = Quantal(n, values["m"] / n, values["cv"])
    result, synapse_notes = target.synapse(release, values["q"] * size, 1.0, "one quantum")
    if target.weight_per_amplitude and "q" in parameters:
        parameters["weight"] = scaled(parameters["q"], target.weight_per_amplitude, target.unit)
    expected = search.expected(sites, values)
    notes = [
        f"{model.capitalize()} release fitted to {data.trials} responses with mean {data.mean:.4g} {unit}".strip(),
        "m is fitted; m_direct = mean / q; m_failures = ln(trials / failures), which assumes Poisson release.",
        failure_note,
    ]
    if q is not None:
        notes.append(f"Held fixed: q = {values['q'] * size:.4g}.")
    if not data.shows_noise:
        notes.append("No amplitude is below 0, so cv includes the recording's noise.")
    if data.missing:
        notes.append(f"{data.missing} missing values are left out.")
    notes += _goodness(model, data, expected, len(search.ranges) + bool(sites))
    if not sites:
        notes.append(f"The synapse stands in for Poisson release with {n} sites of p = {release.p:.3g}.")
    notes += synapse_notes
    return Fit(result, parameters, tuple(notes), (_panel(notes[0], unit, data, expected),))


class _QuantalSearch:
    """`sites` is the binomial n throughout, or None for Poisson release."""

    def __init__(self, data: Histogram, held: Values) -> None:
        self.data, self.held = data, held
        top, width = float(data.edges[-1]), float(np.diff(data.edges).min())
        ranges = {
            "q": SearchRange("", 1 / MAX_CONTENT, 2 * top),
            "cv": SearchRange("", 0.02, 2.0, loose=0.5),
            "noise": SearchRange("", width / 10, top, loose=top / 4),
            "m": _CONTENT,
        }
        self.ranges = {name: span for name, span in ranges.items() if name not in held}

    def expected(self, sites: int | None, values: Values) -> Array:
        m = values["m"]
        if sites:
            chances = quanta_distribution(Quantal(sites, m / sites), [0.0])[0]
        else:
            chances = stats.poisson.pmf(np.arange(round(m + 7 * math.sqrt(m) + 8)), m)
        return self.data.expected(chances, values["q"], values["cv"], values["noise"])

    def problem(self, sites: int | None) -> Problem:
        content = _CONTENT._replace(high=sites, limits=(0.0, sites)) if sites and sites <= MAX_CONTENT else _CONTENT
        return Problem(
            self.ranges | {"m": content}, lambda values: self.data.deviance(self.expected(sites, self.held | values))
        )

    def starts(self, problem: Problem, most: int) -> list[Values]:
        """The likelihood has a peak wherever multiples of q meet peaks of the data, so q is scanned."""
        values, weights = self.data.values, self.data.weights
        below = values < 0
        noise = math.sqrt(values[below] ** 2 @ weights[below] / max(1, weights[below].sum()))
        lowest = 1 / min(problem.ranges["m"].high, MAX_CONTENT)
        sizes = [self.held["q"]] if "q" in self.held else np.geomspace(lowest * 1.01, max(values[-1], 1.1), 60)
        guesses = [[{"q": q, "m": 1 / q, "cv": cv, "noise": noise} for q in sizes] for cv in (0.1, 0.35)]
        dipped = []
        for row in guesses:
            costs = np.array([math.inf, *map(problem.cost, row), math.inf])
            dips = np.flatnonzero((costs[1:-1] <= costs[:-2]) & (costs[1:-1] < costs[2:]))
            dipped += [(costs[k + 1], row[k]) for k in dips]
        return [guess for _, guess in sorted(dipped, key=lambda pair: pair[0])[:most]]

    def is_featureless(self, sites: int | None, values: Values) -> bool:
        """With hardly any failures and no clear peaks, the search finds a q in chance bumps of the histogram."""
        chance = (1 - values["m"] / sites) ** sites if sites else math.exp(-values["m"])
        if chance * self.data.trials >= 5:
            return False
        one_hump = self.problem(1).solve(values | {"q": 1.0, "m": 0.99, "cv": math.sqrt(self.data.variance)})
        return one_hump.cost < self.problem(sites).cost(values) + 20

    def poisson(self) -> tuple[dict[str, Estimate], None]:
        problem = self.problem(None)
        return problem.estimates([problem.solve(start) for start in self.starts(problem, 3)], _allowed), None

    def binomial(self) -> tuple[dict[str, Estimate], int]:
        """Each n is fitted in turn. An interval spans the whole intervals of all the n that the data allow."""
        fits: dict[int, Solution] = {}
        for n in SITES:
            problem = self.problem(n)
            costs = [fit.cost for fit in fits.values()]
            starts = self.starts(problem, 1) + [fit.values for fit in list(fits.values())[-1:]]
            fits[n] = min(map(problem.solve, starts), key=lambda fit: fit.cost)
            if len(costs) > 2 and min(fits[n].cost, *costs[-2:]) > min(costs) + 4 * _RISE:
                break
        sites = min(fits, key=lambda n: fits[n].cost)
        ceiling = fits[sites].cost + _RISE
        allowed = [n for n, fit in fits.items() if fit.cost < ceiling]
        by_sites = {
            n: self.problem(n).estimates([fits[n]], _allowed)
            for n in {sites, *allowed[:4], *allowed[4::3], allowed[-1]}
        }
        for n, estimates in by_sites.items():
            estimates["p"] = scaled(estimates["m"], 1 / n, "")
        parameters = {}
        for name, span in (self.ranges | {"p": SearchRange("", 0.0, 1.0)}).items():
            low, high = min(e[name].low for e in by_sites.values()), max(e[name].high for e in by_sites.values())
            low = 0.0 if name == "p" and allowed[-1] == SITES[-1] else low
            parameters[name] = span.estimate(by_sites[sites][name].value, low, high)
        # Between the n that were tried, the interval errs on the wide side.
        fewest = max((n + 1 for n in SITES if n < allowed[0]), default=1)
        most = min((n - 1 for n in SITES if n > allowed[-1]), default=math.inf)
        parameters["n"] = SearchRange("sites", 1, math.inf).estimate(sites, fewest, most)
        return parameters, sites


def _allowed(_: Array) -> float:
    """A deviance needs no estimate of the noise."""
    return _RISE


def _from_failures(data: Histogram, values: Values, given: int | None) -> tuple[Estimate, str]:
    if given is not None:
        failures, how = given, "as given"
    elif not data.shows_noise and (zeros := int(data.counts[np.searchsorted(data.edges, 0)])):
        failures, how = (zeros, "the bin at 0") if data.is_binned else (int((data.values == 0).sum()), "exact zeros")
    else:
        failures = 0
    if given is None and not failures:
        failures, how = int(data.weights[data.values < values["q"] / 2].sum()), "responses under q / 2"
        if failures and values["q"] / 2 < 2 * math.hypot(values["noise"], values["cv"] * values["q"]):
            how += "; they overlap with single quanta, so the count is rough"
    exact = stats.binomtest(failures, data.trials).proportion_ci(CONFIDENCE)
    m, low, high = (
        -math.log(share) if share else math.inf for share in (failures / data.trials, exact.high, exact.low)
    )
    return Estimate(m, abs(low), high, "quanta", failures > 0), f"{failures} failures ({how})."


def _goodness(model: str, data: Histogram, expected: Array, fitted: int) -> list[str]:
    """Pearson's test, on bins pooled until each expects at least 5 responses."""
    share = max(5.0, data.trials / 30)
    pools, total = [0], 0.0
    for k, count in enumerate(expected):
        total += count
        if total >= share and expected[k + 1 :].sum() >= share:
            pools, total = [*pools, k + 1], 0.0
    freedom = len(pools) - 1 - fitted
    if freedom < 1:
        return []
    seen, due = np.add.reduceat(data.counts, pools), np.add.reduceat(expected, pools)
    statistic = float(((seen - due) ** 2 / due).sum())
    chance = float(stats.chi2.sf(statistic, freedom))
    if chance < 1e-3:
        message = f"{model}: this release does not describe the amplitudes (P = {chance:.1g}); distrust the intervals"
        warnings.warn(message, PysynWarning, stacklevel=3)
    return [f"Goodness of fit: chi-squared {statistic:.1f} on {freedom} degrees of freedom, P = {chance:.2g}."]


def _panel(title: str, unit: str, data: Histogram, expected: Array) -> FitPanel:
    merged = 1 if data.is_binned or len(data.edges) < 60 else 2
    firsts = np.arange(0, len(data.edges) - 1, merged)
    centres = data.edges[firsts] + merged * np.diff(data.edges)[firsts] / 2
    seen, due = (np.add.reduceat(counts[1:-1], firsts) for counts in (data.counts, expected))
    label = f"amplitude ({unit})" if unit else "amplitude"
    return FitPanel("bars", title, label, "responses", centres * abs(data.mean), seen, due)
