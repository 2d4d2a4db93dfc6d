"""The network in a MATLAB file."""

from largesse.compute.reading.content import Format, Parts, UnpackedFile
from largesse.compute.reading.formats.binary.arrays import array_parts
from largesse.compute.reading.formats.binary.matfile import is_mat_file, read_variables


def _read(source: UnpackedFile) -> Parts:
    advice = "Save adjacency(G), not a graph object."
    return array_parts(read_variables(source.data), "variable", "MATLAB file", advice)


FORMAT = Format("mat", "MATLAB", _read, lambda source: is_mat_file(source.data), binary=True)
