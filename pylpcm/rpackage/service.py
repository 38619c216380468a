"""Answer one call from R: unpack its arguments, run the command, and pack the outcome."""

import inspect
import re
import warnings
from collections.abc import Callable
from typing import Any

from pylpcm.errors import InputError, PylpcmError, PylpcmWarning
from pylpcm.messages import did_you_mean, say
from pylpcm.rbridge import pool
from pylpcm.rpackage import drawing, fits, fitting, latentnet, networks, results, tables
from pylpcm.rpackage.from_r import from_r
from pylpcm.rpackage.host import Host
from pylpcm.rpackage.parcels import Parcel
from pylpcm.rpackage.to_r import to_r

# Increase this and `protocol` in R/R/python.R whenever the two sides change how they talk.
PROTOCOL = 2
COMMANDS: dict[str, Callable[..., Any]] = {
    name: command
    for module in (fitting, networks, results, drawing, tables, latentnet)
    for name, command in module.COMMANDS.items()
}


def answer(command: str, arguments: Parcel, respond: Any = None) -> Parcel:
    """Run one command for R.

    Returns a list of the `warnings`, and one of: the `value`, an `error`, a note that it was
    `interrupted`, or `resend` if the fit's bytes are needed.
    """
    host = pool.host.set(respond and Host(respond))
    with warnings.catch_warnings(record=True) as warned, say.speaking("R"):
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", PylpcmWarning)
        try:
            outcome = {"value": _run(COMMANDS[command], from_r(arguments))}
            return to_r(outcome | {"warnings": [_condition(w.message) for w in warned]})
        except fits.NotKeptError:
            outcome = {"resend": True}
        except KeyboardInterrupt as interrupt:
            outcome = {"interrupted": " ".join(getattr(interrupt, "__notes__", []))}
        except Exception as error:
            outcome = {"error": _condition(error)}
        finally:
            pool.host.reset(host)
    return to_r(outcome | {"warnings": [_condition(w.message) for w in warned]})


def _run(command: Callable[..., Any], given: dict[str, Any]) -> Any:
    arguments = fitting.underscored(given)
    if "fit" in arguments:
        arguments["fit"] = fits.found(arguments["fit"])
    try:
        return command(**arguments)
    except TypeError as error:
        if not (unknown := re.search(r"unexpected keyword argument '(\w+)'", str(error))):
            raise
        hint = did_you_mean(unknown[1], map(say, inspect.signature(command).parameters))
        raise InputError(f"There is no argument {say(unknown[1])!r}.{hint}") from None
    except RuntimeError as error:
        # reticulate turns an interrupt that lands in its own hooks into this error.
        if "Unknown exception" not in str(error):
            raise
        interrupt = KeyboardInterrupt()
        vars(interrupt).update(vars(error))  # for its notes
        raise interrupt from None


def _condition(problem: Any) -> dict[str, Any]:
    """Convert an error or warning to an R condition, with InputError as lpcm_input_error."""
    kinds = [kind.__name__ for kind in type(problem).__mro__ if kind.__module__ == "pylpcm.errors"]
    names = (name.removeprefix("Pylpcm").replace("Error", "_error") for name in kinds)
    classes = [f"lpcm_{name.replace('Warning', '_warning').lstrip('_').lower()}" for name in names]
    message = str(problem)
    if not isinstance(problem, PylpcmError | PylpcmWarning):
        message, classes = f"Python raised {type(problem).__name__}: {problem}", ["lpcm_error"]
    return {"message": message, "class": tuple(classes)}
