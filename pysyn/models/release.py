"""Presynaptic models. A spike delivers `weight` times what it releases."""

from typing import Any

from . import rules
from .base import Model, Setting, fields, model, parameter

MAX_LISTED_SITES = 32
MAX_POOL = 10_000
variability = rules.number(0, 10)
_POOL_VARIANTS: dict[str, dict[str, Any]] = {
    "refill": {"n_s": 0.6},
    "stochastic": {"stochastic": True, "n_s": 0.3},
    "one vesicle": {"stochastic": True, "one_vesicle": True},
}


class Release(Model):
    """Decides how much each spike releases. Its states are given as they stand just after each spike."""


@fields
class Spontaneous(Release):
    _noiseless = {"mini_rate": 0}

    mini_rate: float = parameter(
        "Hz", "rate of spontaneous single quanta, which do not use up the pool", rules.number(0, 10_000),
        default=0.0, kw_only=True,
    )  # fmt: skip

    @property
    def is_random(self) -> bool:
        return True


@model
class TsodyksMarkram(Release):
    """Depression and facilitation of a resource that is recovered (x), active (y) or inactive (z).

        between spikes:  du/dt = -u / tau_facil,  dy/dt = -y / tau_inact,  dx/dt = z / tau_rec
        at a spike:      u += U (1 - u),  then  released = u x  moves from x to y

    It starts at u = 0, x = 1. With `tau_inact` 0 this is the two-state form (NEST's `tsodyks2_synapse`); with
    the receptor's decay it is the three-state form (`tsodyks_synapse`). A time constant of 0 acts at once,
    also between coincident spikes.

    A spike fails with `failure_probability`. It then releases 0, and u, x and y go on as if it had not come.

    Source: Tsodyks & Markram 1997; Tsodyks, Pawelzik & Markram 1998.
    """

    part = "tsodyks_markram"
    mechanism = "PsTsodyksMarkram"
    nestml = "ps_tsodyks_markram_synapse"
    typical = {"U": 0.3, "tau_rec": 100.0, "tau_facil": 50.0}
    recorded = ("u", "x")
    variants = {
        "three-state": {"tau_inact": 3.0},
        "depressing only": {"tau_facil": 0},
        "failures": {"tau_inact": 3.0, "failure_probability": 0.3},
    }
    _set_only_if_on = ("failure_probability",)

    U: float = parameter("", "share of the resource that a first spike releases", rules.probability)
    tau_rec: float = parameter("ms", "recovery time constant", rules.time_constant)
    tau_facil: float = parameter("ms", "facilitation time constant", rules.time_constant_or_zero, default=0.0)
    tau_inact: float = parameter("ms", "inactivation time constant", rules.time_constant_or_zero, default=0.0)
    failure_probability: float = parameter(
        "", "probability that a spike releases nothing", rules.probability, default=0.0, kw_only=True
    )

    @property
    def is_random(self) -> bool:
        return self.failure_probability > 0


@model
class Hennig(Release):
    """Depletion of a pool, with four further effects of use that you can switch on one by one.

        between spikes:  dn/dt = (1 - n) / r,  dr/dt = (tau_rec - r) / tau_fdr,  dD/dt = (1 - D) / tau_des
                         dp/dt = (b - p) / tau_facil,  db/dt = (U - b) / tau_slow
        at a spike:      released = n p D,  then  n -= n p,  p += a_facil (1 - p),  r -= a_fdr r
                         then  D -= a_des p n D,  b -= a_slow b

    n is the pool, and r the time constant of its recovery. p is the release probability, and b its baseline. D is the
    share of receptors that is not desensitised. It starts at n = 1, r = tau_rec, p = b = U and D = 1. Each step at a
    spike uses the newest values.

    An effect needs its time constant only if its `a` is not 0. Without `tau_facil`, p follows b at once. These are
    the Allen Institute's synapses `stp1syn` to `stp5syn`.

    Source: Hennig 2013.
    """

    part = "hennig"
    mechanism = "PsHennig"
    nestml = "ps_hennig_synapse"
    typical = {
        "U": 0.3, "tau_rec": 800.0, "a_fdr": 0.4, "tau_fdr": 500.0, "a_facil": 0.1, "tau_facil": 50.0,
        "a_des": 0.5, "tau_des": 100.0, "a_slow": 0.1, "tau_slow": 2000.0,
    }  # fmt: skip
    recorded = ("n", "p", "b", "r", "D")
    variants = {
        "depletion only": {f"{stem}_{name}": 0 for stem in ("a", "tau") for name in ("fdr", "facil", "des", "slow")},
        "no facilitation": {"a_facil": 0, "tau_facil": 0},
    }

    U: float = parameter("", "release probability at rest", rules.probability)
    tau_rec: float = parameter("ms", "recovery time constant at rest", rules.time_constant)
    a_fdr: float = parameter("", "share by which a spike shortens the recovery", rules.probability, default=0.0)
    tau_fdr: float = parameter("ms", "time constant of r", rules.time_constant_or_zero, default=0.0)
    a_facil: float = parameter("", "facilitation per spike", rules.probability, default=0.0)
    tau_facil: float = parameter("ms", "time constant of p", rules.time_constant_or_zero, default=0.0)
    a_des: float = parameter("", "desensitisation per spike", rules.probability, default=0.0)
    tau_des: float = parameter("ms", "time constant of D", rules.time_constant_or_zero, default=0.0)
    a_slow: float = parameter("", "share by which a spike lowers the baseline", rules.probability, default=0.0)
    tau_slow: float = parameter("ms", "time constant of b", rules.time_constant_or_zero, default=0.0)

    def _check(self) -> None:
        if self.a_fdr == 1:
            self._refuse("a_fdr", "must be less than 1, or the recovery would take no time")
        for effect in ("fdr", "facil", "des", "slow"):
            if getattr(self, f"a_{effect}") and not getattr(self, f"tau_{effect}"):
                self._refuse(f"a_{effect}", f"needs a tau_{effect} greater than 0")


@model
class Varela(Release):
    """One facilitating and two depressing factors.

        released = F D1 D2,  then  F += f,  D1 *= d1,  D2 *= d2

    Each factor relaxes to 1 with its own time constant.

    Source: Varela et al. 1997.
    """

    part = "varela"
    mechanism = "PsVarela"
    nestml = "ps_varela_synapse"
    recorded = ("F", "D1", "D2")

    f: float = parameter("", "facilitation per spike", rules.non_negative, default=0.917)
    tau_f: float = parameter("ms", "time constant of F", rules.time_constant, default=94.0)
    d1: float = parameter("", "fast depression per spike", rules.probability, default=0.416)
    tau_d1: float = parameter("ms", "time constant of D1", rules.time_constant, default=380.0)
    d2: float = parameter("", "slow depression per spike", rules.probability, default=0.975)
    tau_d2: float = parameter("ms", "time constant of D2", rules.time_constant, default=9200.0)


@model
class CalciumGates(Release):
    """Facilitation by a fast and a slow calcium-binding gate.

        do/dt = kon Ca (1 - o) - koff o    for each gate, from 0
        released = o1 o2                   at the end of the spike's calcium pulse

    The release takes effect at the spike's usual time, not at the end of the pulse, and `o1` and `o2` are
    reported at that end. A spike during a pulse prolongs it.

    Source: after Bertram, Sherman & Stanley 1996.
    """

    part = "calcium_gates"
    mechanism = "PsCalciumGates"
    nestml = "ps_calcium_gates_synapse"
    recorded = ("o1", "o2")

    kon1: float = parameter("1/(mM ms)", "binding rate of gate 1", rules.rate, default=200.0)
    koff1: float = parameter("1/ms", "unbinding rate of gate 1", rules.number(0, 1e6, above=True), default=3.0)
    kon2: float = parameter("1/(mM ms)", "binding rate of gate 2", rules.rate, default=0.25)
    koff2: float = parameter("1/ms", "unbinding rate of gate 2", rules.number(0, 1e6, above=True), default=0.01)
    ca_amplitude: float = parameter("mM", "calcium during a pulse", rules.non_negative, default=1.0)
    ca_duration: float = parameter("ms", "length of a pulse", rules.time_constant, default=1.0)


@model
class SRP(Release):
    """Spike response plasticity: a linear filter of the earlier spikes, passed through a sigmoid.

        z = baseline + sum of amplitudes[k] / taus[k] exp(-age / taus[k])
        released = 1 / (1 + exp(-z))

    The sum is over all earlier spikes, each with its age, and over the one to four terms k. A negative amplitude
    depresses. Of coincident spikes, each counts for the next.

    Source: Rossbroich, Trotter, Beninger, Toth & Naud 2021.
    """

    part = "srp"
    mechanism = "PsSRP"
    nestml = "ps_srp_synapse"
    typical = {"baseline": -1.9125, "amplitudes": (7.564, 11.788, 276.97), "taus": (15.0, 100.0, 650.0)}
    variants = {"depressing": {"baseline": 0.5, "amplitudes": (-40, 5, -100, 8), "taus": (30, 10, 400, 50)}}
    _file_names = {"amplitudes": "amplitude", "taus": "tau_srp"}

    baseline: float = parameter("", "z at rest", rules.number(-100, 100))
    amplitudes: tuple[float, ...] = parameter("ms", "area of each term", rules.several(rules.finite, 1, 4))
    taus: tuple[float, ...] = parameter("ms", "time constant of each term", rules.several(rules.time_constant, 1, 4))

    def _check(self) -> None:
        if len(self.amplitudes) != len(self.taus):
            self._refuse("amplitudes", "must have one value for each of taus")

    def _settings(self) -> dict[str, Setting]:
        unused = {name: value for k in range(1, 5) for name, value in ((f"amplitude{k}", 0.0), (f"tau_srp{k}", 1.0))}
        return unused | super()._settings()


class Pool(Spontaneous):
    """A pool of n vesicles, each released with a probability p that facilitates."""

    recorded = ("n", "p")
    stochastic: bool
    one_vesicle: bool

    @property
    def is_random(self) -> bool:
        return self.stochastic

    def _check(self) -> None:
        for name in ("one_vesicle", "mini_rate"):
            if getattr(self, name) and not self.stochastic:
                self._refuse(name, "needs stochastic=True")


@model
class VesicleState(Pool):
    """A pool of ready vesicles, filled from an unlimited reserve.

        between spikes:  dn/dt = k_n - k_r n,  dp/dt = (p0 - p) / tau_f
        at a spike:      released = p n  leaves the pool,  then  p += dp (1 - p)

    It starts at n = k_n / k_r. Every spike but the first finds `n_s` more vesicles. In the stochastic form n is
    a whole number, Poisson at rest; the refill is Poisson with mean `n_s`, and the release Binomial(n, p).

    Source: Sterratt et al. 2011, chapter 7.
    """

    part = "vesicle_state"
    mechanism = "PsVesicleState"
    nestml = "ps_vesicle_state_synapse"
    typical = {"p0": 0.2, "dp": 0.05, "tau_f": 100.0, "k_n": 0.05, "k_r": 0.01}
    variants = _POOL_VARIANTS

    p0: float = parameter("", "release probability at rest", rules.probability)
    dp: float = parameter("", "facilitation per spike", rules.probability)
    tau_f: float = parameter("ms", "facilitation time constant", rules.time_constant)
    k_n: float = parameter("1/ms", "vesicles that arrive per ms", rules.rate)
    k_r: float = parameter("1/ms", "rate at which a vesicle leaves unreleased", rules.number(0, 1e6, above=True))
    n_s: float = parameter("", "refill after each spike", rules.number(0, 1000), default=0.0)
    stochastic: bool = parameter("", "whole vesicles, released at random", rules.flag, default=False)
    one_vesicle: bool = parameter("", "at most one vesicle per spike", rules.flag, default=False, kw_only=True)

    def _check(self) -> None:
        super()._check()
        if self.stochastic and self.k_n > MAX_POOL * self.k_r:
            self._refuse("k_n", f"makes a resting pool k_n / k_r of more than {MAX_POOL} vesicles")


@model
class ReleaseSite(Pool):
    """A fixed number of sites, each empty or holding one vesicle.

        between spikes:  dn/dt = k_n (sites - n) - k_r n,  dp/dt = (p0 - p) / tau_f
        at a spike:      released = p n  leaves the pool,  then  p += dp (1 - p)

    It starts at n = sites k_n / (k_n + k_r). Every spike but the first finds `n_s` more vesicles, up to `sites`.
    In the stochastic form n is a whole number, binomial at rest; the refill is Poisson with mean `n_s`, and the
    release Binomial(n, p).

    Source: Sterratt et al. 2011, chapter 7.
    """

    part = "release_site"
    mechanism = "PsReleaseSite"
    nestml = "ps_release_site_synapse"
    typical = {
        "sites": 5,
        "p0": 0.3,
        "dp": 0.05,
        "tau_f": 100.0,
        "k_n": 0.02,
        "k_r": 0.005,
    }
    variants = _POOL_VARIANTS

    sites: int = parameter("", "number of release sites", rules.whole(1, MAX_POOL))
    p0: float = parameter("", "release probability at rest", rules.probability)
    dp: float = parameter("", "facilitation per spike", rules.probability)
    tau_f: float = parameter("ms", "facilitation time constant", rules.time_constant)
    k_n: float = parameter("1/ms", "rate at which an empty site fills", rules.number(0, 1e6, above=True))
    k_r: float = parameter("1/ms", "rate at which a vesicle leaves unreleased", rules.rate)
    n_s: float = parameter("", "refill after each spike", rules.number(0, 1000), default=0.0)
    stochastic: bool = parameter("", "whole vesicles, released at random", rules.flag, default=False)
    one_vesicle: bool = parameter("", "at most one vesicle per spike", rules.flag, default=False, kw_only=True)


@model
class Quantal(Spontaneous):
    """Independent sites that each release one quantum with probability p, with no memory.

        mean = n p,  variance = n p (1 - p) + n p cv^2,  failures = (1 - p)^n

    A quantum is gamma-distributed with mean `size`, so it is never negative. `p` and `size` may be lists with a
    value for each site, up to 32 sites. A spontaneous quantum has the mean of the sites' sizes.

    Source: del Castillo & Katz 1954.
    """

    part = "quantal"
    mechanism = "PsQuantal"
    nestml = "ps_quantal_synapse"
    typical = {"n": 5, "p": 0.3}
    variants = {
        "variable quanta and minis": {"cv": 0.4, "mini_rate": 200},
        "unequal sites": {"n": 3, "p": (0.1, 0.4, 0.8), "size": (2, 1, 0.5), "cv": 0.2},
    }

    n: int = parameter("", "number of release sites", rules.whole(1, MAX_POOL))
    p: float | tuple[float, ...] = parameter(
        "", "release probability", rules.one_or_several(rules.probability, MAX_LISTED_SITES)
    )
    cv: float = parameter("", "coefficient of variation of a quantum", variability, default=0.0)
    size: float | tuple[float, ...] = parameter(
        "",
        "mean size of a quantum",
        rules.one_or_several(rules.positive, MAX_LISTED_SITES),
        default=1.0,
        kw_only=True,
    )

    def _check(self) -> None:
        for name in ("p", "size"):
            if isinstance(getattr(self, name), tuple) and len(getattr(self, name)) != self.n:
                self._refuse(name, f"must be one number, or one for each of the {self.n} sites")

    def per_site(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The release probability and the quantal size of every site."""
        p, size = (value if isinstance(value, tuple) else (value,) * self.n for value in (self.p, self.size))
        return p, size

    def _settings(self) -> dict[str, Setting]:
        """With `per_site` set, the model files read `site_p` and `site_size` in place of `p` and `size`."""
        settings = super()._settings()
        if isinstance(self.p, tuple) or isinstance(self.size, tuple):
            p, size = self.per_site()
            settings |= {"per_site": True, "site_p": p, "site_size": size, "size": sum(size) / self.n}
        return settings


@model
class StochasticTM(Spontaneous):
    """Release sites that empty and refill at random. The mean is n times the two-state `TsodyksMarkram`.

        between spikes:  du/dt = -u / tau_facil,  refill = 1 - exp(-D / tau_rec)
        at a spike:      u += U (1 - u),  then each filled site releases with probability u

    D is the interval since the previous spike, and `refill` the probability that an empty site has filled in it.
    A quantum is gamma-distributed with mean 1.

    Source: Fuhrmann et al. 2002.
    """

    part = "stochastic_tm"
    mechanism = "PsStochasticTM"
    nestml = "ps_stochastic_tm_synapse"
    typical = {"n": 5, "U": 0.4, "tau_rec": 60.0, "tau_facil": 30.0}
    recorded = ("u", "filled")
    variants = {"variable quanta": {"cv": 0.3, "U": 0.7, "tau_facil": 0}}

    n: int = parameter("", "number of release sites", rules.whole(1, 1000))
    U: float = parameter("", "release probability of a first spike", rules.probability)
    tau_rec: float = parameter("ms", "refill time constant", rules.time_constant)
    tau_facil: float = parameter("ms", "facilitation time constant", rules.time_constant_or_zero, default=0.0)
    cv: float = parameter("", "coefficient of variation of a quantum", variability, default=0.0)
