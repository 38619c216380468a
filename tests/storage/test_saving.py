import datetime
import errno
import io
import json
import os
import pickle
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fit.cases import case, fitted, inferred
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import pylpcm
from comparisons.benchmarks.model_cases import MODELS
from pylpcm import InputError, StorageError, StorageWarning
from pylpcm.model import Coefficient
from pylpcm.storage import archive, stored
from pylpcm.storage.schema import RECORDS, STORED_NAMES, Record
from pylpcm.storage.values import Decoder, Encoder

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
FORMAT_1 = Path(__file__).with_name("format1.lpcm")


def assert_same_fit(one, other):
    assert str(one.summary(())) == str(other.summary(()))
    assert_frame_equal(one.predict(), other.predict(), check_exact=True)
    assert_frame_equal(one.network.edges, other.network.edges)
    assert_frame_equal(one.network.vertices, other.network.vertices)
    longer = [fit.extend(8, verbose=False).sample for fit in (one, other)]
    for name in longer[0]._names:
        assert np.array_equal(getattr(longer[0], name), getattr(longer[1], name))


@pytest.mark.parametrize("name", [*MODELS, "inferred"])
def test_a_fit_comes_back_whole(name, tmp_path):
    fit = inferred() if name == "inferred" else case(name)
    fit.save(tmp_path / "fit")
    assert_same_fit(fit, pylpcm.load(tmp_path / "fit"))
    assert_same_fit(fit, pickle.loads(pickle.dumps(fit)))


@pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
def test_format_3_opens_and_goes_on():
    fit = pylpcm.load(FORMAT_1.with_name("format3.lpcm"))
    assert fit.network.n == 80 and fit.status == "unreliable" and len(fit._run.modes) > 1
    longer = fit.extend(200, verbose=False)
    assert np.array_equal(longer.sample.lpY[:, :4], fit.sample.lpY)
    assert longer.sample.lpY.mean() == pytest.approx(-920, abs=5)


def test_format_1_opens():
    fit = pylpcm.load(FORMAT_1)
    assert fit.network.describe() == "6 actors, 8 ties, directed, 1 unobserved dyad"
    assert list(fit.network.names) == ["007", "7", "NA", "=1+1", "Zoë", "<b>"]
    assert list(fit.network.vertices["rank"].cat.categories) == ["low", "high"]
    assert list(fit.coef().index) == ["(Intercept)", "nodematch.rank"]
    assert fit.sample.lpY.mean() == pytest.approx(-19.7991680)
    assert fit.memberships().shape == (6, fit.G)
    assert "receiver_var" in str(fit.summary())
    assert fit.extend(4, verbose=False).sample.lpY.shape == (2, 12)


@pytest.mark.parametrize("name", RECORDS)
def test_every_attribute_is_stored_under_a_documented_name(name):
    record, page = RECORDS[name], (Path(__file__).parents[2] / "docs" / "format.md").read_text()
    assert list(record.attributes.values()) == list(record.kind.__dataclass_fields__)
    row = next(line for line in page.splitlines() if line.startswith(f"| `{name}`"))
    inherited = RECORDS["Progress"].attributes if name == "Run" else ()
    assert [f for f in record.attributes if f"`{f}`" not in row and f not in inherited] == []


def test_a_renamed_attribute_keeps_its_stored_name(monkeypatch):
    @dataclass
    class Renamed:
        label: str
        mean: float
        variance: float
        centre: float = 0.0

    written = Encoder()(Coefficient("edges", 0.0, 9.0))
    monkeypatch.setitem(
        RECORDS, "Coefficient", Record(Renamed, "name:label mean var:variance centre")
    )
    monkeypatch.setitem(STORED_NAMES, Renamed, "Coefficient")
    assert Decoder(None)(written) == Renamed("edges", 0.0, 9.0)
    assert Encoder()(Renamed("edges", 0.0, 9.0)) == written


def through_a_file(value):
    encode, file = Encoder(), io.BytesIO()
    archive.write(file, {"value": encode(value)}, encode.arrays)
    document, read_array = archive.read(file)
    return Decoder(read_array)(document["value"])


SCALARS = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(),
    st.floats(allow_nan=False),
    st.text(),
    st.binary(),
    st.dates(),
    st.decimals(allow_nan=False),
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
    max_leaves=5,
)


@given(st.lists(VALUES, max_size=5))
def test_any_attribute_comes_back(values):
    table = pd.DataFrame({"x": pd.Series(values, dtype=object)})
    assert repr(through_a_file(table)["x"].tolist()) == repr(values)


def test_columns_keep_their_types():
    table = pd.DataFrame(
        {
            "text": ["a", None],
            "string": pd.array(["b", None], "string"),
            "whole": pd.array([1, None], "Int64"),
            "truth": pd.array([True, None], "boolean"),
            "small": np.array([1, np.inf], np.float32),
            "rank": pd.Categorical(["b", None], ["b", "a"], ordered=True),
            "when": pd.to_datetime(["2020-01-01", None]),
            "where": pd.to_datetime(["2020-01-01", None]).tz_localize("Europe/Dublin"),
            "long": [datetime.timedelta(1), None],
            7: [1, 2],
        },
        index=pd.Index([(0, 1), (1, 0)], tupleize_cols=False, name="name"),
    )
    assert_frame_equal(through_a_file(table), table)


def test_an_object_of_another_type_is_stored_as_text(tmp_path):
    monks = pylpcm.datasets.monks()
    network = pylpcm.as_network(monks, vertices=monks.vertices.assign(odd=Path("a")))
    with pytest.warns(StorageWarning, match="Path"):
        fitted("~ 1", data=network).save(tmp_path / "fit")
    assert set(pylpcm.load(tmp_path / "fit").network.vertices["odd"]) == {"a"}


def parse(data):
    return stored.parse(io.BytesIO(data))


def test_a_cut_or_a_flipped_bit_is_refused_or_harmless():
    data, rng = FORMAT_1.read_bytes(), np.random.default_rng(1)
    for length in [0, 1, 35, *rng.integers(len(data), size=40), len(data) - 1]:
        with pytest.raises(InputError, match="cut off or damaged"):
            parse(data[:length])
    stored.dump(whole := io.BytesIO(), parse(data))
    refused = 0
    for place in rng.integers(len(data), size=150):
        damaged = bytearray(data)
        damaged[place] ^= 1 << rng.integers(8)
        try:
            stored.dump(again := io.BytesIO(), parse(damaged))
            assert again.getvalue() == whole.getvalue()
        except InputError:
            refused += 1
    assert refused > 75


def rewritten(change):
    with zipfile.ZipFile(FORMAT_1) as source:
        members = {name: source.read(name) for name in source.namelist()}
    document = json.loads(members["pylpcm.json"])
    change(document, members)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name, content in (members | {"pylpcm.json": json.dumps(document)}).items():
            target.writestr(name, content)
    return file.getvalue()


def with_labels(array):
    def change(document, members):
        np.save(file := io.BytesIO(), array)
        members[document["run"]["ends"][0]["labels"]["file"]] = file.getvalue()

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda document, _: document.update(format=5), "format 5.*Upgrade"),
        (lambda document, _: document["model"].update(d=3), "chains do not fit"),
        (lambda document, _: document["model"].update(type="eval"), "damaged"),
        (with_labels(np.full(6, 99)), "chains do not fit"),
        (with_labels(np.full(6, None)), "damaged"),
    ],
)
def test_a_newer_or_altered_file_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        parse(rewritten(change))


def test_another_kind_of_file_is_named(tmp_path):
    (tmp_path / "ties.csv").write_text("from,to\na,b\n")
    for name, message in ("ties.csv", "not a fit"), ("none", "No such file"), (".", "ordinary"):
        with pytest.raises(InputError, match=message):
            pylpcm.load(tmp_path / name)


def test_a_full_disk_costs_neither_the_fit_nor_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    case("plain").save(tmp_path / "fit")
    earlier = (tmp_path / "fit").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(StorageError, match="No space left"):
            inferred().save(tmp_path / "fit")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [earlier]
    with pytest.raises(StorageError, match="no folder"):
        inferred().save(tmp_path / "none" / "fit")


@pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
def test_tables_held_in_full_are_the_same_model_as_their_rules(tmp_path):
    old = pylpcm.load(FORMAT_1.with_name("format3_tables.lpcm"))
    control = pylpcm.control_ergmm(8, 20, 1, chains=1)

    def saved(terms):
        pylpcm.ergmm(f"~ {terms}", old.network, control=control, seed=2).save(tmp_path / "new")
        return pylpcm.load(tmp_path / "new")

    terms = 'euclidean(d=1) + nodematch("group") + absdiff("x")'
    new = saved(terms)
    for merged in pylpcm.merge(old, new), pylpcm.merge(new, old):
        assert merged.extend(2).sample.beta.shape == (2, 9, 3)
    with pytest.raises(pylpcm.InputError, match="differ"):
        pylpcm.merge(old, saved(terms.replace('"x"', '"x", pow=2')))
