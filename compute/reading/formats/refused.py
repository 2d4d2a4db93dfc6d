"""Files that are known by how they start and are not read, each with the way out of its program."""

import re

from largesse.compute.reading.content import UnpackedFile
from largesse.compute.support.errors import ReadError

_SAVE = "Save the network as CSV or GraphML."
_FROM_R = (
    'In R: write.csv(x, "network.csv"), or for a graph '
    'igraph::write_graph(g, "network.graphml", "graphml")'
)
_PICKLE = (
    "a Python pickle, which is never opened because it can run code. "
    'In Python: networkx.write_graphml(G, "network.graphml")'
)


def _from_pandas(kind: str) -> str:
    return f'In Python: pandas.read_{kind}(path).to_csv("network.csv", index=False)'


_OTHER_FILES = {
    rb"\x80[\x02-\x05]|\([dl]p[01]\r?\n|[\]}]q\0|ccopy_reg\r?\n|cnumpy[\w.]+\r?\n_": _PICKLE,
    rb"RD[ABX][23]\r?\n|[BX]\n[\0\2\3]\0\0|A\r?\n[23]\r?\n\d{6}\r?\n": (
        f"an R data file, which is not read. {_FROM_R}"
    ),
    # PAR1 is also the name of a gene.
    rb"(?s)PAR[1E]([\0-\x08\x0e-\x1f]|.*\0PAR[1E]\Z)": (
        f"a Parquet table, which is not read. {_from_pandas('parquet')}"
    ),
    rb"(?s)ARROW1\0|FEA1.{0,200}\0": (
        f"a Feather (Arrow) table, which is not read. {_from_pandas('feather')}"
    ),
    rb"(?s)\xff{4}..\0\0": (
        "an Arrow stream, which is not read. In Python: "
        'pyarrow.ipc.open_stream(path).read_pandas().to_csv("network.csv", index=False)'
    ),
    # Before version 13: the release, the byte order, the file's type and a spare byte.
    rb"<stata_dta>|[\x66-\x73][\0-\2]\x01[\0-\1]": (
        f"a Stata data file, which is not read. {_from_pandas('stata')}. "
        "In Stata: export delimited network.csv"
    ),
    rb"\x89HDF": (
        "an HDF5 file, which is not read. "
        'In Python: numpy.save("network.npy", h5py.File(path)[name][:])'
    ),
    rb"\xd0\xcf\x11\xe0": f"an old Office document, or a workbook that is cut short. {_SAVE}",
    rb"%PDF-": f"a PDF document. {_SAVE}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": f"an image. {_SAVE}",
    rb"\{\\rtf": f"a rich text document. {_SAVE}",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive, which must be unpacked first.",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard, and must be unpacked first.",
}
_OTHER_TEXTS = {
    r"(?is)(?=<(\?xml|!--|!doctype|html))(?!.*<(\w+:)?(graphml|gexf)[\s>]).*<(!doctype )?html": (
        "a web page. Download the raw data file that it shows."
    ),
    r"version https://git-lfs": "a Git LFS pointer. Download the file that it points to.",
    r"([\w.]+ *<-\s*)?structure\((list|c)\(": f"R data written as code. {_FROM_R}",
    r"(## )?# A tbl_graph: ": f"a printout of a tidygraph, which omits ties. {_FROM_R}",
    r'(?s)"?(BehaviorSpace results|export-plots? data) \(NetLogo|.*\n@#\$#@#\$#@\nNetLogo '
    r'|<\?xml[^>]*>\s*<model version="NetLogo': (
        'a NetLogo model or its results, not a world. In NetLogo: export-world "world.csv"'
    ),
}


def refuse_bytes(source: UnpackedFile) -> None:
    for magic, kind in _OTHER_FILES.items():
        if re.match(magic, source.data):
            raise ReadError(f"The file is {kind}")


def refuse_text(source: UnpackedFile) -> None:
    for opening, kind in _OTHER_TEXTS.items():
        if re.match(opening, source.start):
            raise ReadError(f"The file is {kind}")
