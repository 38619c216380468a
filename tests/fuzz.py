"""python tests/fuzz.py PARSER [libFuzzer's flags]. Any error but an InputError is a finding."""

import contextlib
import inspect
import io
import sys
import tarfile
import tempfile
import warnings
import zipfile
from pathlib import Path

import atheris
import pandas as pd

with atheris.instrument_imports(include=["pylpcm"]):
    import pylpcm
    from pylpcm.formula import parse
    from pylpcm.model import Scope, build_model
    from pylpcm.network.readers.unpacking import zstd

SEEDS = {
    "delimited": [
        'A title\n\nFrom;To;Weight;Type\n# note\n007;"a b";1,5;Directed\n7;NA;NA;Directed\n',
        ",a,b,c\na,,1,0\nb,1,,2.5\nc,0,NA,\n",
        "% bip unweighted\n1 1 2\n2 1 3\n",
        "0 1 1\n1 0 0\n1 0 0\n",
        "1\t2\n2\t3\n\fname,age,bipartite\n1,30,0\n2,,1\n3,x,0\n4,TRUE,1\n",
        'sep=|\n% source|target\n"\'=a"|b\n\fb\n=a\n',
    ],
    "survey": [
        "age,id,f1,c1,f2,c2\n31,a,b,5,c,2\n45,b,NA,,a,4\n28,c,a,1,99,\n",
        'ego,alter,wave\n1,"2, 3",1\n2,NA,1\n3,1,2\n1,2,2\n\fid,came\n1,yes\n2,yes\n3,no\n',
        "i,j,tie\n1,2,1\n1,3,0\n2,1,NA\n2,3,1\n3,1,0\n3,2,1\n",
        "a: b, c\nb: a\nc:\n",
        "1 2 3 4\n2 1\n3\n4 1 2\n",
        "class,day,send,receive,weight\n7,1,1,2,3\n7,1,2,3,1\n7,2,1,2,2\n7,2,3,1,NA\n",
        '\ufeff"from","to","type"\n" a","b\nc","Directed"\n\f\ufeff"name"\n" a"\n"b\nc"\n',
        "% bip unweighted\n% 2 3 2\n1 1\n2 1\n",
    ],
    "xml": [
        '<gexf><graph defaultedgetype="directed"><attributes class="node"><attribute id="0" '
        'type="integer"><default>1</default></attribute></attributes><nodes><node id="1" label="a">'
        '<attvalues><attvalue for="0" value="2"/></attvalues></node><node id="2"/></nodes><edges>'
        '<edge source="1" target="2" weight="2" type="mutual"/></edges></graph></gexf>',
        '<graphml><key id="weight" attr.type="int"><default>2</default></key><graph><node id="a">'
        '<graph><node id="b"/><edge source="a" target="b" directed="true"><data key="weight">1'
        "</data></edge></graph></node></graph></graphml>",
    ],
    "pajek": [
        '*Network x\n*Vertices 3\n1 "a b" 0.1\n2 c\n*Arcs :1 "r"\n1 2 2.5 c Red\n*Edges\n2 3\n',
        '*Vertices 2\n1 0.1 0.2\n2 0.3 0.4\n*Edges :1 "r"\n*Arcs\n1: 1 2\n2: 2 1\n',
        "*Vertices 3 1\n*Matrix\n0 1\n*Partition p\n*Vertices 3\n1\n2\n2\n",
        "*Vertices 3\n0 a\n*Arcslist\n0 1 2\n*Edgeslist\n1 2\n*Vector\n*Cluster\n",
    ],
    "dl": [
        "dl n=2 nm=2 diagonal=absent\nlabels:\na,b\nmatrix labels:\nx y\ndata:\n1 0\n0 1\n",
        "dl nr=2 nc=1 row labels embedded\ncol labels embedded\ndata:\nX\na 1\nb 0\n",
        "dl n=3 format=lowerhalf\nlabels embedded\ndata:\na b c\na 0\nb 1 0\nc 0 NA 0\n",
        "dl n=3 nm=2 format=edgelist1 labels embedded\ndata:\na b 2\n!\nb c\n",
        "dl nr=2 nc=2 format=nodelist2\ndata:\n1 1 2\n2\n",
        "dl n=2 format=el1\nlabels:\n#1\nA b\ndata:\n1 2 1E38\n",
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
    {"format": "nominations", "missing": 99},
    {"format": "adjlist"},
    {"ends": (1, 2, 3), "name_sep": ";", "respondents": "listed"},
    {"weight": 3, "repeats": "sum"},
    {"repeats": "count", "directed": False},
    {"where": {"wave": 1}, "nonrespondents": "came"},
]


def archives():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("edges.csv", "1,2\n")
        archive.writestr("nodes.csv", "id\n1\n2\n")
    member = tarfile.TarInfo("out.x")
    member.size = 4
    return [file.getvalue(), member.tobuf() + b"1 2\n".ljust(512, b"\0"), zstd.compress(b"1 2\n")]


def use(network):
    """Take every kind of part, which must give a network or an InputError too."""
    for name in [*network.edges.columns[2:4], *network.vertices.columns[:1]]:
        with contextlib.suppress(pylpcm.InputError):
            network.split(name)
    return repr(network.without_missing().without_isolates().largest_component())


def attempt(parser, folder, data):
    """For a file, the first byte picks the options, and a form feed starts the vertex table."""
    if parser == "formula":
        scope = Scope(MONKS, {"k": 3, "m": MONKS.to_numpy("nominations")})
        return build_model(parse(data[1:].decode(errors="replace")), scope)
    options = OPTIONS[data[0] % len(OPTIONS)] if data else {}
    network, _, actors = data[1:].partition(b"\f") if parser != "archive" else (data[1:], 0, b"")
    (folder / "network").write_bytes(network)
    (folder / "actors").write_bytes(actors)
    options = {"format": parser if parser in ("pajek", "dl") else None} | options
    vertices = folder / "actors" if actors else None
    if parser == "frame":
        try:
            frame = pd.read_csv(io.BytesIO(network))
        except ValueError:
            return None
        known = inspect.signature(pylpcm.as_network).parameters
        return use(pylpcm.as_network(frame, **{k: x for k, x in options.items() if k in known}))
    return use(pylpcm.read_network(folder / "network", vertices=vertices, **options))


def main(parser, *flags):
    corpus = Path("build/fuzz") / parser
    corpus.mkdir(parents=True, exist_ok=True)
    texts = [seed.encode() for seed in SEEDS.get(parser, SEEDS["survey"])]
    for number, seed in enumerate(archives() if parser == "archive" else texts):
        for option in range(len(OPTIONS)):
            (corpus / f"seed{number}-{option}").write_bytes(bytes([option]) + seed)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:

        def test(data):
            with contextlib.suppress(pylpcm.InputError):
                attempt(parser, Path(folder), data)

        settings = [
            f"-max_len={1100 if parser == 'archive' else 400}",
            "-timeout=60",
            "-rss_limit_mb=3000",
            f"-artifact_prefix={corpus}-",
        ]
        atheris.Setup([sys.argv[0], str(corpus), *settings, *flags], test)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
