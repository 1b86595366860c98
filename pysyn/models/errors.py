"""The one exception family, and the one warning class."""

from collections.abc import Iterable
from dataclasses import FrozenInstanceError


class PysynError(Exception):
    """Anything that pysyn refuses or cannot do. The message is one line that names the cause."""


class InputError(PysynError, ValueError):
    """A name, file or argument is wrong."""


class ParameterError(InputError):
    """A value breaks a rule. Each argument is also an attribute.

    Args:
        model: The name of the model or function that was given the value.
        parameter: The name of the parameter.
        value: The value that was refused.
        rule: The rule in words, such as "must be finite".
    """

    def __init__(self, model: str, parameter: str, value: object, rule: str) -> None:
        super().__init__(model, parameter, value, rule)
        self.model, self.parameter, self.value, self.rule = model, parameter, value, rule

    def __str__(self) -> str:
        return f"{self.model}: {self.parameter} = {brief(self.value)} {self.rule}"


class FrozenModelError(InputError, FrozenInstanceError):
    """Something was assigned to a model, which never changes."""


class UnsupportedError(InputError):
    """A back end lacks this combination of models."""


class SimulatorError(PysynError):
    """A simulator failed while it ran."""


class MissingSimulatorError(SimulatorError):
    """A simulator is not installed."""


class BuildError(PysynError):
    """A model file did not compile."""


class PysynWarning(UserWarning):
    """The run goes on, but not exactly as asked."""


def brief(value: object) -> str:
    """A value as it appears in a message: one short line."""
    is_numpy_scalar = hasattr(type(value), "shape") and getattr(value, "shape", None) == ()
    try:
        text = " ".join(repr(value.item() if is_numpy_scalar else value).split())  # type: ignore[attr-defined]
    except ValueError:  # Python refuses to print very long integers.
        return "a huge number"
    return text if len(text) <= 70 else text[:67] + "..."


def suggestion(word: object, known: Iterable[str], *, otherwise: str = "") -> str:
    """The end of a message about an unknown word: the name that it plausibly stands for, or else the choices.

    Where the choices are too many to list, `otherwise` says where to find them.
    """
    import difflib  # Only a mistake needs it, so it stays out of `import pysyn`.

    names = list(dict.fromkeys(known))
    by_lower_case = {name.lower(): name for name in names}
    given = str(word)[:100].lower()
    for close in difflib.get_close_matches(given, by_lower_case, n=5, cutoff=0.5):
        if _may_stand_for(given, close):
            return f"did you mean {by_lower_case[close]!r}?"
    return otherwise or "choose from " + ", ".join(names)


def _may_stand_for(given: str, name: str) -> bool:
    """A shared word, such as the tau of tau_m and tau_Ca, proves nothing: the words that differ must be alike too."""
    import difflib

    if sorted(given.replace("_", "")) == sorted(name.replace("_", "")):  # The same letters, perhaps swapped.
        return True
    given_words, words = given.split("_"), name.split("_")
    only_given = "".join(word for word in given_words if word not in words)
    only_in_name = "".join(word for word in words if word not in given_words)
    if only_given.startswith(only_in_name) or only_in_name.startswith(only_given):  # One abbreviates the other.
        return True
    return difflib.SequenceMatcher(None, only_given, only_in_name).ratio() >= 0.7
