"""Every file format, each declared in its own module. The first to recognize a file reads it."""

from largesse.compute.reading.content import Format
from largesse.compute.reading.formats.binary import matlab, numpy_files, spreadsheet
from largesse.compute.reading.formats.nested import cx, dot, json_graphs, mathematica, xml_graphs
from largesse.compute.reading.formats.text import (
    gml,
    graph6,
    igraph,
    literals,
    matrix_market,
    metis,
    netlogo,
    pajek,
    sections,
    sif,
    ucinet,
)

FILE_FORMATS: dict[str, Format] = {
    each.name: each
    for each in (
        spreadsheet.FORMAT,
        numpy_files.FORMAT,
        matlab.FORMAT,
        netlogo.FORMAT,
        dot.FORMAT,
        *mathematica.FORMATS,
        literals.FORMAT,
        *sections.FORMATS,
        matrix_market.FORMAT,
        *xml_graphs.FORMATS,
        pajek.FORMAT,
        ucinet.FORMAT,
        gml.FORMAT,
        cx.FORMAT,
        json_graphs.FORMAT,
        graph6.FORMAT,
        igraph.FORMAT,
        metis.FORMAT,
        sif.FORMAT,
    )
}
