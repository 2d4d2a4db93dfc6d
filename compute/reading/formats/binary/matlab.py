"""The network in a MATLAB file."""

from compute.reading.content import Format, Parts, Source
from compute.reading.formats.binary.arrays import array_parts
from compute.reading.formats.binary.matfile import is_mat_file, read_variables


def _read(source: Source) -> Parts:
    advice = "Save adjacency(G), not a graph object."
    return array_parts(read_variables(source.data), "variable", "MATLAB file", advice)


FORMAT = Format("mat", "MATLAB", _read, lambda source: is_mat_file(source.data), binary=True)
