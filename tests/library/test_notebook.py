import re
import zipfile

import nbformat
from nbclient import NotebookClient

import largesse
from largesse.compute.support.about import PAPER_ID
from tests.serving import ROOT


def test_the_example_is_a_whole_study_with_no_loop_of_its_own(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert not re.search(r"\b(for|while)\b", code)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", ())]
    words = " ".join(each.get("text/html", "") for each in shown)
    for finding in ("7.17", "observed gifts", "“Friendship”", "rewired networks", "ties hidden"):
        assert finding in words
    assert sum("application/vnd.plotly.v1+json" in each for each in shown) == 2
    assert "figures/network.svg" in zipfile.ZipFile(tmp_path / "optimum.zip").namelist()
    assert "<text" in (tmp_path / "rewired.svg").read_text()


def test_the_citation_names_this_version_and_the_paper():
    citation = (ROOT / "CITATION.cff").read_text()
    assert f"\nversion: {largesse.__version__}\n" in citation
    assert PAPER_ID in citation
