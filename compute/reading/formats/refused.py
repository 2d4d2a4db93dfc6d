"""Files that are known by their first bytes and are not read."""

import re

from compute.errors import ReadError
from compute.reading.content import Source

_OTHER_FILES = {
    rb"\x80[\x02-\x05]": "a Python pickle, which is never opened because it can run code",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\x89HDF": "an HDF5 file",
    rb"\x93NUMPY": "a NumPy array file",
    rb"RD[AX][23]\n|X\n\x00": "an R data file",
    rb"\{\\rtf": "a rich text document",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive, which must be unpacked first",
}
_OTHER_TEXTS = {
    r"(?is)(?=<(\?xml|!--|!doctype|html))(?!.*<(\w+:)?(graphml|gexf)[\s>]).*<(!doctype )?html": (
        "a web page. Download the raw data file that it shows"
    ),
    r"version https://git-lfs": "a Git LFS pointer. Download the file that it points to",
}


def refuse_bytes(source: Source) -> None:
    for magic, kind in _OTHER_FILES.items():
        if re.match(magic, source.data):
            raise ReadError(f"The file is {kind}. Save the network as CSV or GraphML.")


def refuse_text(source: Source) -> None:
    for opening, kind in _OTHER_TEXTS.items():
        if re.match(opening, source.start):
            raise ReadError(f"The file is {kind}.")
