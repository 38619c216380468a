"""python tests/fuzz.py PARSER [libFuzzer's flags]. Any error but an InputError is a finding."""

import contextlib
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["pylpcm"]):
    import pylpcm
    from pylpcm.formula import parse
    from pylpcm.model import Scope, build_model

SEEDS = {
    "delimited": [
        'A title\n\nFrom;To;Weight;Type\n# note\n007;"a b";1,5;Directed\n7;NA;NA;Directed\n',
        ",a,b,c\na,,1,0\nb,1,,2.5\nc,0,NA,\n",
        "% bip unweighted\n1 1 2\n2 1 3\n",
        "0 1 1\n1 0 0\n1 0 0\n",
        "1\t2\n2\t3\n\fname,age,bipartite\n1,30,0\n2,,1\n3,x,0\n4,TRUE,1\n",
        'sep=|\n% source|target\n"\'=a"|b\n\fb\n=a\n',
    ],
    "pajek": [
        '*Network x\n*Vertices 3\n1 "a b" 0.1\n2 c\n*Arcs :1 "r"\n1 2 2.5 c Red\n*Edges\n2 3\n',
        "*Vertices 3 1\n*Matrix\n0 1\n*Partition p\n*Vertices 3\n1\n2\n2\n",
        "*Vertices 3\n0 a\n*Arcslist\n0 1 2\n*Edgeslist\n1 2\n*Vector\n*Cluster\n",
    ],
    "dl": [
        "dl n=2 nm=2 diagonal=absent\nlabels:\na,b\nmatrix labels:\nx y\ndata:\n1 0\n0 1\n",
        "dl nr=2 nc=1 row labels embedded\ncol labels embedded\ndata:\nX\na 1\nb 0\n",
        "dl n=3 format=lowerhalf\nlabels embedded\ndata:\na b c\na 0\nb 1 0\nc 0 NA 0\n",
        "dl n=3 nm=2 format=edgelist1 labels embedded\ndata:\na b 2\n!\nb c\n",
        "dl nr=2 nc=2 format=nodelist2\ndata:\n1 1 2\n2\n",
    ],
    "formula": [
        "net ~ euclidean(d=2, G=1:k, var.mul=1/8) + rreceiver(var=exp(-1)^2) - 1",
        'net ~ bilinear(2, "auto") + nodemix("group", levels2=-c(1, 2)) + edgecov(`m`)',
        "~ nodefactor(~group == 'Turks', levels=I(TRUE)) + mm(group ~ ., levels=-LARGEST) # é",
        '~ (sender(nodes=1:3) + absdiff(~k * x, pow=2)) + diff("x", dir="h-t") + 1(mean=NULL)',
    ],
}
MONKS = pylpcm.datasets.monks()
MONKS = pylpcm.as_network(MONKS, vertices=MONKS.vertices.assign(x=range(18)))
OPTIONS = [
    {},
    {"bipartite": True},
    {"select": 1},
    {"loops": True},
    {"directed": False},
    {"decimal": ","},
]
OPTIONS += [
    {"header": True},
    {"header": False},
    {"blank": "zero"},
    {"ends": (3, 1)},
    {"skip": 1, "sep": " "},
]


def attempt(parser, folder, data):
    """For a file, the first byte picks the options, and a form feed starts the vertex table."""
    if parser == "formula":
        scope = Scope(MONKS, {"k": 3, "m": MONKS.to_numpy("nominations")})
        return build_model(parse(data[1:].decode(errors="replace")), scope)
    options = OPTIONS[data[0] % len(OPTIONS)] if data else {}
    network, _, actors = data[1:].partition(b"\f")
    (folder / "network").write_bytes(network)
    (folder / "actors").write_bytes(actors)
    kind = None if parser == "delimited" else parser
    vertices = folder / "actors" if actors else None
    return repr(pylpcm.read_network(folder / "network", vertices=vertices, format=kind, **options))


def main(parser, *flags):
    corpus = Path("build/fuzz") / parser
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS[parser]):
        for option in range(len(OPTIONS)):
            (corpus / f"seed{number}-{option}").write_bytes(bytes([option]) + seed.encode())
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:

        def test(data):
            with contextlib.suppress(pylpcm.InputError):
                attempt(parser, Path(folder), data)

        settings = [
            "-max_len=400",
            "-timeout=60",
            "-rss_limit_mb=3000",
            f"-artifact_prefix={corpus}-",
        ]
        atheris.Setup([sys.argv[0], str(corpus), *settings, *flags], test)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
