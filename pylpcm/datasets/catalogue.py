"""The bundled networks. Each is a pair of CSV files beside this one."""

from dataclasses import replace
from importlib import resources

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.network import Network
from pylpcm.network.build import build
from pylpcm.network.draft import Direction
from pylpcm.network.tables.edge_lists import from_edge_list


def monks() -> Network:
    """Liking among 18 monks: 88 directed ties, the union of three waves of interviews.

    The edge attribute `nominations` counts the waves in which a tie was named, and the vertex
    attribute `group` is the monk's faction. The ties equal latentnet's `samplike`.

    Credit: Sampson (1968).
    """
    return _bundled("monks", directed=True)


def karate() -> Network:
    """A karate club of 34 members, named "1" to "34", with 78 undirected ties.

    The edge attribute `contexts` is the strength of a tie, and the vertex attribute `club` is
    the side that a member joined when the club split.

    Credit: Zachary (1977).
    """
    return _bundled("karate")


def dolphins() -> Network:
    """Frequent association among 62 bottlenose dolphins: 159 undirected ties.

    Credit: Lusseau, Schneider, Boisseau, Haase, Slooten and Dawson (2003).
    """
    return _bundled("dolphins")


def lesmis() -> Network:
    """77 characters of Les Misérables, with 254 undirected ties for appearing together.

    Credit: Knuth (1993), The Stanford GraphBase.
    """
    return _bundled("lesmis")


def football() -> Network:
    """115 American college football teams, with 613 undirected ties for games played.

    The vertex attribute `conference` numbers each team's conference.

    Credit: Girvan and Newman (2002), with the corrections of Evans (2010).
    """
    return _bundled("football")


def davis() -> Network:
    """The southern women: 18 women (the first mode) at 14 social events, with 89 ties.

    Credit: Davis, Gardner and Gardner (1941), Deep South.
    """
    return _bundled("davis", bipartite=True)


_LOADERS = {get.__name__: get for get in (monks, karate, dolphins, lesmis, football, davis)}


def names() -> list[str]:
    """Return the names of the bundled networks."""
    return list(_LOADERS)


def load(name: str) -> Network:
    """Return the bundled network with this name."""
    if name not in names():
        raise InputError(
            f"No bundled network is called {name!r}. Choose from {', '.join(names())}."
        )
    return _LOADERS[name]()


def _bundled(name: str, *, directed: bool = False, bipartite: bool = False) -> Network:
    draft = from_edge_list(_table(f"{name}_edges.csv"))
    declared = Direction(directed, "the data were collected that way")
    draft = replace(draft, direction=declared, mutual=not directed and not bipartite)
    return build(draft, None, bipartite, _table(f"{name}_vertices.csv"))


def _table(filename: str) -> pd.DataFrame:
    with resources.files("pylpcm.datasets").joinpath(filename).open("rb") as file:
        return pd.read_csv(file, dtype={"name": str, "from": str, "to": str}, na_filter=False)
