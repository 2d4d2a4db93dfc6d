import codecs
import csv
import io

import networkx as nx
import pytest

from largesse import named_allocation
from largesse.compute.exports import donations_csv


def exported(labels, name):
    data = donations_csv(named_allocation(nx.path_graph(labels), name))
    assert data.startswith(codecs.BOM_UTF8)
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def test_each_donation_is_a_row():
    assert exported("abc", "split") == [
        ["donor", "recipient", "amount", "donor_degree", "recipient_degree"],
        ["a", "b", "1.0", "1", "2"],
        ["b", "a", "0.5", "2", "1"],
        ["b", "c", "0.5", "2", "1"],
        ["c", "b", "1.0", "1", "2"],
    ]


def test_awkward_labels_survive():
    labels = ['Smith, "Jo"', "two\nlines", "Zoë 李"]
    assert {row[0] for row in exported(labels, "hub")[1:]} == set(labels)


@pytest.mark.parametrize("label", ["=1+1", "+1", "-1", "@name", "\t1", "'=1"])
def test_a_label_cannot_become_a_formula(label):
    assert {row[0] for row in exported([label, "b", "c"], "hub")[1:]} == {f"'{label}", "b", "c"}
