"""What the names in a formula refer to."""

from collections.abc import Mapping
from typing import Any

from pylpcm import datasets
from pylpcm.errors import InputError
from pylpcm.formula import Formula
from pylpcm.messages import did_you_mean, say
from pylpcm.network import Network, as_network


class Scope:
    """The network and the variables that a formula can name.

    `data` is None, anything that `as_network` takes, or a mapping from names to objects.
    As in R, a name is looked up in that mapping first and then in `caller`, the variables
    at the place of the call. If `data` is a network, the name left of `~` is only a label.
    """

    def __init__(self, data: Any = None, caller: Mapping[str, Any] | None = None) -> None:
        self._network = None if isinstance(data, Mapping) else data
        self._data: Mapping[Any, Any] = data if isinstance(data, Mapping) else {}
        self._caller: Mapping[str, Any] = {} if caller is None else caller

    def network(self, formula: Formula) -> Network:
        """Return the network that `formula` is about."""
        if self._network is not None:
            return as_network(self._network)
        if formula.lhs is None:
            raise formula.error("Name the network left of '~', or pass the network itself as data.")
        name, span = formula.lhs.name, formula.lhs.span
        try:
            value = self.lookup(name)
        except KeyError:
            raise formula.error(self.explain_unknown(name), span) from None
        if callable(value):
            message = f"{name!r} is a function, not a network. Call it and name its result."
            raise formula.error(message, span)
        try:
            return as_network(value)
        except InputError as error:
            raise formula.error(f"{name!r} is not a usable network. {error}", span) from None

    def lookup(self, name: str) -> Any:
        """Return the value of `name`, in which a dot may mean an underscore. Raises KeyError."""
        for variables in (self._data, self._caller):
            for spelling in (name, name.replace(".", "_")):
                if spelling in variables:
                    return variables[spelling]
        raise KeyError(name)

    def explain_unknown(self, name: str) -> str:
        """Return the message for a name that has no value."""
        known = [key for key in (*self._caller, *self._data) if isinstance(key, str)]
        hint = did_you_mean(name, (key for key in known if not key.startswith("_")))
        if name in datasets.names():
            load = say.either(f"{name} = pylpcm.datasets.{name}()", r=f"{name} <- pylpcm::{name}")
            hint += say.either(f" To use the bundled network, first run {load}", shell="")
        elif name == "auto":
            hint = ' To infer the number of clusters, write G="auto" with the quotes.'
        reason = say.either(
            "it is neither in data nor one of your variables",
            shell="the command line has no variables. Put an attribute's name in quotes",
        )
        return f"Unknown name {name!r}: {reason}.{hint}"
