"""What the site derives from the models says what the models say."""

import pytest
from _site import arguments, citations, equations, mechanisms


@pytest.mark.parametrize(
    ("written", "typeset"),
    [
        ("dO/dt = alpha T (1 - O) - beta O", r"\frac{dO}{dt}=\alphaT(1-O)-\betaO"),
        ("w -= a_ltd [u_minus - V]+", r"w\leftarroww-a_{\text{ltd}}[u_{-}-V]_+"),
        ("F += f,  D1 *= d1", r"F\leftarrowF+f,\quadD_{1}\leftarrowD_{1}d_{1}"),
        ("g = G^n / (G^n + K)", r"g=\frac{{G}^{n}}{{G}^{n}+K}"),
        ("z = a / b exp(t / b)", r"z=\frac{a}{b}\text{exp}(t/b)"),
        ("K = 3e9 (1 - p)^n", r"K=3\times10^{9}{(1-p)}^{n}"),
    ],
)
def test_equations_keep_their_meaning(written, typeset):
    assert equations.latex(written).replace(" ", "").replace(r"\;", "") == typeset


def test_a_source_finds_its_full_reference_or_fails():
    found = citations.full("Guetig, Aharonov, Rotter & Sompolinsky 2003; after Tsodyks & Markram 1997, chapter 7.")
    assert [entry.split()[0] for entry in found] == ["Gütig", "Tsodyks"] and "pnas.94.2.719" in found[1]
    with pytest.raises(ValueError, match="no entry for Tsodyks & Markram 1996"):
        citations.full("Tsodyks & Markram 1996")


def test_every_public_argument_is_explained():
    assert ", ".join(arguments.unexplained()) == ""


@pytest.mark.neuron
def test_a_mechanisms_tables_are_what_neuron_has(h):
    import pysyn

    pysyn.neuron.load("PsTsodyksMarkram")
    section = h.Section()
    instance = h.PsTsodyksMarkram(section(0.5))
    _, attributes, slots = (
        [[cell.strip(" `") for cell in row.split("|")[1:]] for row in table.splitlines()[2:]]
        for table in mechanisms.section("PsTsodyksMarkram")
    )
    defaults = {name: default for name, default, *_ in attributes}
    assert {"U", "tau_rec", "tau1", "e", "g", "i"} < set(defaults)
    for name, default in defaults.items():
        assert getattr(instance, name) == (0 if default == "computed" else float(default))
    assert len(slots) == h.NetCon(None, instance).wcnt() and slots[1][:2] == ["weight[1]", "released"]
