"""Whatever is written reads back the same, and no bytes give anything but our own errors."""

import csv
import gzip
import io
import json
import random

import networkx as nx
import pytest
import scipy.io
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from largesse.compute.reading import FORMATS, SEPARATORS, ReadOptions, preview, read
from largesse.compute.reading.cells import MISSING
from largesse.compute.support.errors import LargesseError
from tests.reading import test_structured, test_tables
from tests.reading.formats.fuzzing import assert_sound
from tests.reading.helpers import mat_file, network, tarred, weights_of, workbook, zipped

# Shrinking a failed table takes a minute, and the examples are small to begin with.
seeded = settings(
    max_examples=15, derandomize=True, deadline=None, database=None, phases=[Phase.generate]
)
WORDS = st.from_regex(r"[A-Z][a-zéñ]{2,6}", fullmatch=True).filter(lambda w: w not in MISSING)
AWKWARD = st.builds("{}{}{}".format, WORDS, st.sampled_from([*" ,;#'\"&<|", ", "]), WORDS)


@st.composite
def graphs(draw, names=WORDS):
    labels = draw(st.lists(names, min_size=4, max_size=9, unique=True))
    graph = nx.Graph()
    for index, label in enumerate(labels[1:], 1):
        for other in draw(st.sets(st.sampled_from(labels[:index]), min_size=1)):
            graph.add_edge(label, other, weight=draw(st.sampled_from([1, 2, 7, 0.5, 12.25])))
    return graph


def assert_reads_back(content, graph, *, weighted=True):
    expected = {
        frozenset((str(one), str(other))): weight if weighted else 1
        for one, other, weight in graph.edges(data="weight")
    }
    note(repr(content))
    assert weights_of(network(content, weighted=weighted)) == expected


def written(write, graph):
    buffer = io.BytesIO()
    write(graph, buffer)
    return buffer.getvalue()


@settings(seeded, max_examples=100)
@given(graphs(WORDS | AWKWARD), st.data())
def test_tables_read_back(graph, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    delimiter = pick(",", ";", "\t")
    if pick("edges", "matrix") == "matrix":
        matrix = nx.to_numpy_array(graph).tolist()
        rows = [["", *graph], *([node, *row] for node, row in zip(graph, matrix, strict=True))]
    else:
        rows = [pick(["Source", "Target", "Weight"], ["FROM", "TO", "value"])]
        rows += graph.edges(data="weight")
        rows = [row[::-1] for row in rows] if pick(False, True) else rows
        rows = [[i or "", *row] for i, row in enumerate(rows)] if pick(False, True) else rows
    if delimiter == ";":
        rows = [[str(cell).replace(".", ",") for cell in row] for row in rows]
    text = io.StringIO()
    quoting, ending = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL), pick("\n", "\r\n", "\r")
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending)
    writer.writerows([*pick([], [["Our survey"], []]), *rows])
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16"))
    assert_reads_back(pick(bytes, gzip.compress)(content), graph)


@pytest.mark.parametrize(
    "write",
    [
        nx.write_graphml_xml,
        nx.write_gexf,
        nx.write_gml,
        lambda graph, file: file.write(
            json.dumps(nx.node_link_data(graph, edges="links")).encode()
        ),
        lambda graph, file: file.write(json.dumps(nx.adjacency_data(graph)).encode()),
        lambda graph, file: file.write(json.dumps(nx.cytoscape_data(graph)).encode()),
    ],
)
@seeded
@given(graphs(WORDS | AWKWARD))
def test_structured_formats_read_back(write, graph):
    assert_reads_back(written(write, graph), graph)


@pytest.mark.parametrize(
    "write",
    [
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        nx.write_adjlist,
        nx.write_multiline_adjlist,
        nx.write_pajek,
    ],
)
@seeded
@given(graphs() | graphs(st.integers(0, 30)))
def test_networkx_text_reads_back(write, graph):
    assert_reads_back(written(write, graph), graph, weighted=write is not nx.write_adjlist)


@seeded
@given(graphs())
def test_matrices_read_back(graph):
    graph = nx.convert_node_labels_to_integers(graph, 1)
    matrix = nx.to_scipy_sparse_array(graph, dtype=float)
    for form in (matrix, matrix.toarray()):
        assert_reads_back(mat_file({"A": form}, do_compression=True), graph)
        assert_reads_back(written(lambda m, file: scipy.io.mmwrite(file, m), form), graph)


def valid_files():
    cases = [test_tables.NAMED_FILES, test_tables.NUMBERED_FILES]
    cases += [test_structured.FILES, test_structured.NUMBERED_FILES]
    files = [content for case in cases for content in case.values()]
    files += [zipped({"a.csv": "a,b\nb,c"}), gzip.compress(b"a,b\nb,c", mtime=0)]
    files += [workbook(Ties=[[1, 2], [2, 3]]), "a b {'weight': 2}\nb c {}"]
    files += [tarred({"a.csv": "a,b\nb,c"})[:1100], '{"from":["a","b"],"to":["b","c"]}']
    return [content.encode() if isinstance(content, str) else content for content in files]


SPLICES = [bytes([byte]) for byte in b"\0\n\t \"',;:#%*-.01[]{}<>!\xff"]
SPLICES += [b"9" * 30, b"1e999", b"nan", b"null", b"[]", b"{}", "²".encode(), b"\\ud800"]


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        stop = start + rng.choice([0, 1, 1, 4, 20, 10_000])
        splice = rng.choice([b"", rng.choice(SPLICES), rng.randbytes(1), data[start:stop] * 2])
        data = data[:start] + splice + data[stop:]
    return data


def random_options(rng):
    overrides = {
        "format": rng.choice(list(FORMATS)),
        "separator": rng.choice(list(SEPARATORS)),
        "header": rng.random() < 0.5,
        "columns": tuple(rng.sample(["source", "target", "weight", "time"], 4)),
    }
    chosen = {key: value for key, value in overrides.items() if rng.random() < 0.1}
    return ReadOptions(weighted=rng.random() < 0.5, **chosen)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(3))
def test_any_bytes_give_a_network_or_our_own_error(seed):
    rng = random.Random(seed)
    files = valid_files()
    for _ in range(500):
        data = rng.randbytes(40) if rng.random() < 0.05 else mutated(rng.choice(files), rng)
        options = random_options(rng)
        try:
            found = read(data, "", options)
        except LargesseError as error:
            message = str(error)
        else:
            assert_sound(found)
            continue
        assert "\n" not in message
        preview(data, "", options)
