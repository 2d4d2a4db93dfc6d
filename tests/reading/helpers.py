"""Short ways to read a file made in a test and to state the ties expected of it."""

import io
import tarfile
import zipfile

import numpy as np
import openpyxl
import scipy.io

from largesse.compute.reading import ReadOptions, read


def reading(content, filename="", **options):
    data = content.encode() if isinstance(content, str) else content
    return read(data, filename, ReadOptions(**options))


def network(content, filename="", **options):
    return reading(content, filename, **options).network


def notes(content, filename="", **options):
    return " ".join(network(content, filename, **options).notes)


def rows_of(ties, *names):
    """Each row as its source, its target and its values in those columns, by name or number."""
    columns = {key: each.values for each in ties.columns for key in (each.name, each.number)}
    ends = ([ties.labels[node] for node in side] for side in (ties.sources, ties.targets))
    return list(zip(*ends, *(columns[name] for name in names), strict=True))


def mutual_of(ties):
    return np.broadcast_to(ties.mutual, len(ties.sources)).tolist()


def weights_of(found):
    edges = found.to_networkx().edges(data="weight")
    return {frozenset((one, other)): weight for one, other, weight in edges}


def ties_of(found):
    return set(weights_of(found))


def pairs(text):
    """'a-b, b-c' as a set of ties."""
    return {frozenset(pair.split("-")) for pair in text.split(", ")}


def weighted_pairs(text):
    """'a-b 2, b-c 0.5' as the weight of each tie."""
    entries = (entry.rsplit(" ", 1) for entry in text.split(", "))
    return {frozenset(pair.split("-")): float(weight) for pair, weight in entries}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tarred(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def mat_file(variables, **options):
    buffer = io.BytesIO()
    scipy.io.savemat(buffer, variables, **options)
    return buffer.getvalue()
