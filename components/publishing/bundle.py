"""A whole result in one zip file."""

import io
import zipfile
from dataclasses import replace

from largesse.components.network.drawing import Drawing
from largesse.components.network.picture import picture_of
from largesse.components.publishing.figure_data import figure_csv
from largesse.components.publishing.sizes import pixels
from largesse.compute import exports
from largesse.compute.exports.tables import columns_csv
from largesse.compute.population.notes import other_than
from largesse.compute.reading.archives import BUNDLED_WORKSPACE
from largesse.compute.sharing.methods import methods_paragraph
from largesse.compute.sharing.scripts import repeating_script
from largesse.compute.sharing.workspace import Workspace, save_workspace
from largesse.compute.solving.solution import Solution
from largesse.compute.support.wording import printable
from largesse.plots import degrees
from largesse.plots.figures import Figure, stamped
from largesse.plots.solutions import convergence_of, ranking_of, recipients_of

_DONATIONS = "donations.csv"


def bundle(
    solution: Solution,
    drawing: Drawing,
    width_mm: float,
    workspace: Workspace | None = None,
    color: str = "threshold",
) -> bytes:
    """`workspace` is the visitor's own, with their settings. Without one, it is made."""
    dataset, allocation = drawing.dataset, solution.named_allocation
    # A published result must not hold the rows that its selection leaves out.
    saved = workspace or Workspace(dataset, allocation)
    saved = replace(saved, dataset=replace(saved.dataset, source=None))
    files = {
        "methods.txt": methods_paragraph(solution, dataset.origin).encode(),
        "repeat.py": repeating_script(solution, BUNDLED_WORKSPACE, _DONATIONS).encode(),
        BUNDLED_WORKSPACE: save_workspace(saved),
        _DONATIONS: exports.donations_csv(allocation),
        "nodes.csv": exports.nodes_csv(dataset, allocation, solution.coefficients),
        "ties.csv": exports.ties_csv(dataset.network),
        "baselines.csv": columns_csv(solution.threshold_table()),
    }
    if notes := other_than(solution.notes, "advice"):
        files["notes.txt"] = "".join(f"{printable(note)}\n" for note in notes).encode()
    picture = picture_of(
        allocation, drawing, color, pixels(width_mm), solution.conditions.constraints
    )
    return zipped(files | figure_files({"network": picture} | _plots(solution), width_mm))


def figure_files(figures: dict[str, Figure], width_mm: float) -> dict[str, bytes]:
    # Matplotlib takes half a second to load.
    from largesse.components.publishing.printing import missing_letters, printed

    files = {}
    for name, figure in figures.items():
        files[f"figures/{name}.svg"] = printed(figure, "svg", width_mm)
        files[f"figures/{name}.png"] = printed(figure, "png", width_mm)
        files[f"figures/{name}.csv"] = figure_csv(figure)
        if note := missing_letters(figure):
            files["figures/missing-letters.txt"] = note.encode()
    return files


def zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def _plots(solution: Solution) -> dict[str, Figure]:
    network, amounts = solution.allocation.network, solution.allocation.amounts
    course, plots = solution.course, {}
    # The other methods reach their answer in a step or two, which is no curve.
    if course and (course.method == "rmsprop" or course.rounds):
        plots["convergence"] = convergence_of(solution)
    plots["degrees"] = degrees.scatter_figure(network, amounts, normalized=False)
    plots["allocations"] = ranking_of(solution)
    if solution.conditions.recipients == "multiple":
        plots["recipients"] = recipients_of(solution.allocation)
    return {name: stamped(each, network.update_rule) for name, each in plots.items()}
