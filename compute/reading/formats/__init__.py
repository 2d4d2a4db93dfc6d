"""Every file format, each declared in its own module. The first to recognize a file reads it."""

from compute.reading.content import Format
from compute.reading.formats.binary import matlab, spreadsheet
from compute.reading.formats.nested import json_graphs, xml_graphs
from compute.reading.formats.text import gml, literals, matrix_market, pajek, sections, sif, ucinet

FILE_FORMATS: dict[str, Format] = {
    each.name: each
    for each in (
        spreadsheet.FORMAT,
        matlab.FORMAT,
        literals.FORMAT,
        *sections.FORMATS,
        matrix_market.FORMAT,
        *xml_graphs.FORMATS,
        pajek.FORMAT,
        ucinet.FORMAT,
        gml.FORMAT,
        json_graphs.FORMAT,
        sif.FORMAT,
    )
}
