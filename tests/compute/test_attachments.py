import gzip
import io
import json
import random
from collections import Counter
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest

from largesse import (
    LargesseError,
    as_network,
    named_allocation,
    read_network,
    sample_network,
    solve,
)
from largesse.compute.exports import donations_csv, gexf, graphml, nodes_csv
from largesse.compute.reading import read, read_allocation, read_groups
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.errors import ReadError
from tests.compute.workspaces import tiny_workspace
from tests.real_networks import real_file

PATH = as_network(nx.path_graph([1, 2, 3, 4]))


@pytest.mark.parametrize(
    "text",
    [
        "1 a\n2 a\n3 b\n",
        "99\ta\n1\ta\n2\ta\n3\tb\n4\tNA\n",
        "Person;Floor\n3.0;b\n2;a\n1;a\n",
        "age,Group,ID\n30,a,1\n31,a,2\n30,b,3\n",
        ",who,full name,floor\n1,3,Cy,b\n2,1,Al,a\n3,2,Bo,a\n4,9,Di,b\n",
    ],
)
def test_node_tables_give_groups(text):
    groups, notes = read_groups(text.encode(), "nodes.txt", PATH)
    assert groups == ("a", "a", "b", "")
    assert "Found no group for 1 node." in notes


def test_group_notes_name_the_columns_and_count_strangers():
    _, notes = read_groups(gzip.compress(b"id,team\n1,a\n7,b\n8,b\n"), "nodes.csv.gz", PATH)
    assert 'Took nodes from "id" and groups from "team".' in notes
    assert 'Skipped 2 rows for nodes not in the network, such as "7" on line 3.' in notes


def test_the_office_has_five_departments():
    network = read_network(next(real_file("").glob("workplace_InVS_tij*")))
    groups, _ = read_groups(real_file("workplace_InVS_metadata.txt").read_bytes(), "", network)
    assert len(set(groups)) == 5
    assert all(groups)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"<graphml><graph/></graphml>", "no groups"),
        (b"1\n2\n", "two columns"),
        (b"7 a\n8 a\n", "no group to any node"),
        (b"1 a\n2 a\n1 b\n", "Line 3.*only one group"),
        (nodes_csv(Dataset(PATH), named_allocation(PATH, "hub"), None), "no column of groups"),
    ],
)
def test_bad_node_tables_are_refused(data, message):
    with pytest.raises(ReadError, match=message):
        read_groups(data, "nodes.txt", PATH)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("1 2\n3 2\n", [1, 1]),
        ("1 -> 2\n3 -> 2\n", [1, 1]),
        ("1,2,0.5\n3,2,1\n3,2,1\n", [0.5, 2]),
        ("Amount;Recipient;Donor\n0,5;2;1\n2;2;3\n", [0.5, 2]),
        ("who,whom,note\n1,2,x\n3,2,y\n", [1, 1]),
        ('[[1, 2, 0.5], ["3", "2"]]', [0.5, 1]),
    ],
)
def test_lists_of_donations(text, amounts):
    allocation, _ = read_allocation(text.encode(), "gifts.txt", PATH)
    assert allocation.donations == [("1", "2"), ("3", "2")]
    assert allocation.amounts[allocation.edges].tolist() == amounts


def test_the_commands_json_reads_back():
    network = sample_network("florentine")
    donations = solve(network).donations
    data = json.dumps({"nodes": 15, "donations": donations}).encode()
    assert read_allocation(data, "out.json", network)[0].donations == donations


@pytest.mark.parametrize("name", ["averaged", "split", "everyone"])
def test_donors_pay_the_same_after_a_round_trip(name):
    allocation = named_allocation(sample_network("karate"), name)
    found, _ = read_allocation(donations_csv(allocation), "", allocation.network)
    assert np.array_equal(found.paid, allocation.paid)


def test_donations_keep_their_direction_when_another_program_swaps_the_ends():
    tiny = tiny_workspace()
    graph = nx.read_graphml(io.BytesIO(graphml(tiny.dataset, tiny.allocation)))
    swapped, file = nx.Graph(), io.BytesIO()
    swapped.add_nodes_from(reversed(list(graph.nodes(data=True))))
    swapped.add_edges_from(graph.edges(data=True))
    nx.write_graphml(swapped, file)
    found, _ = read_allocation(file.getvalue(), "", tiny.dataset.network)
    assert np.array_equal(found.amounts, tiny.allocation.amounts)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("donor,recipient\n1,2\n\n2,9\n", 'Line 4.*no node named "9"'),
        ("8 9\n1 2\n", 'Line 1.*no node named "8"'),
        ("1 2\n1 3\n", "Line 2.*not neighbors"),
        ("1 2\n4 4\n", "Line 2.*not neighbors"),
        ("1 2 1\n2 3 -1\n", "Line 2.*negative"),
        ("1 2 1\n2 3 lots\n", "Line 2.*not a number"),
        ("1 2 1e308\n2 3 1e308\n", "too large"),
        ("donor,recipient\n", "no donations"),
        ('{"donations": [[1, 2], [1]]}', "Donation 2"),
        ('{"nodes": []}', "no list"),
        ('<graphml><graph><edge source="1" target="2"/></graph></graphml>', "source_gives"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml/>', "entities"),
    ],
)
def test_bad_allocations_are_refused(text, message):
    with pytest.raises(ReadError, match=message):
        read_allocation(text.encode(), "gifts.txt", PATH)


def test_damaged_attachments_give_a_result_or_our_error():
    tiny, rng, opened = tiny_workspace(), random.Random(1), Counter()
    network = tiny.dataset.network
    files = [write(tiny.dataset, tiny.allocation) for write in (graphml, gexf, nodes_csv)]
    files += [donations_csv(tiny.allocation), b"Ann,a\nZoe,b\n", b'{"donations": [["Ann", 1]]}']
    for _ in range(600):
        data = bytearray(rng.choice(files))
        start = rng.randrange(len(data))
        data[start : start + rng.choice([0, 1, 9, 999])] = rng.choices(b'",\n<-1\0\xff', k=2)
        with suppress(LargesseError):
            found = read(bytes(data)).network
            assert len(set(found.labels)) == found.node_count >= 3
            assert nx.is_connected(found.to_networkx())
            opened["network"] += 1
        with suppress(LargesseError):
            groups, _ = read_groups(bytes(data), "", network)
            assert (len(groups), any(groups)) == (network.node_count, True)
            opened["groups"] += 1
        with suppress(LargesseError):
            amounts = read_allocation(bytes(data), "", network)[0].amounts
            assert len(amounts) == len(network.gifts)
            assert amounts.min() >= 0
            assert 0 < amounts.sum() < np.inf
            opened["allocation"] += 1
    assert all(0 < opened[kind] < 600 for kind in ("network", "groups", "allocation"))
