import zipfile

import nbformat
from nbclient import NotebookClient

import largesse
from largesse.compute.support.about import PAPER_ID
from tests.serving import ROOT


def test_the_example_goes_from_a_graph_to_a_figure(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", ())]
    assert "1.84" in shown[0]["text/html"]
    assert sum("application/vnd.plotly.v1+json" in each for each in shown) == 2
    assert "figures/network.svg" in zipfile.ZipFile(tmp_path / "karate.zip").namelist()


def test_the_citation_names_this_version_and_the_paper():
    citation = (ROOT / "CITATION.cff").read_text()
    assert f"\nversion: {largesse.__version__}\n" in citation
    assert PAPER_ID in citation
