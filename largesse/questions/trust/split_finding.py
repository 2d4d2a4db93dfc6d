"""The words, tables and figure for a network's slices."""

from largesse.compute.scoring.allocation import ALLOCATIONS, EXPECTED_RANDOM
from largesse.compute.support.wording import counted, joined, shortened
from largesse.plots.figures import Figure, axis, figure, markers, tick_text
from largesse.plots.palette import ORDERED_COLORS
from largesse.plots.ratio_scale import RatioScale, ratio_text, ratio_texts
from largesse.questions.finding import Finding, Table, Text, term
from largesse.questions.phrases import percent
from largesse.questions.question import Facts

# The number of the case that holds all slices together.
POOLED = -1
_TOGETHER = "All together"
_MOST_SPELLED, _MOST_CROSSED, _MOST_PLOTTED = 3, 5, 16
_CARRYING = (
    "Donations are carried over by name. One is dropped if the slice lacks a node or does not "
    "allow the gift, and a donor who is left without any gives at random."
)


def split_finding(facts: Facts, by: str, conditions: str) -> Finding:
    solved = [each for each in facts["slices"] if "problem" not in each]
    failed = [each for each in facts["slices"] if "problem" in each]
    cautions = [f"No result for “{shortened(x['value'])}”: {x['problem']}" for x in failed[:2]]
    if len(failed) > 2:
        cautions.append(f"Nor is there one for {counted(len(failed) - 2, 'more slice')}.")
    if facts["unplaced"][0]:
        cautions.append(f"No slice holds the {counted(*facts['unplaced'])} without a value.")
    if not solved:
        return Finding("No slice holds a network that can be solved.", cautions=cautions)
    pooled = facts["pooled"] | {"case": POOLED, "value": _TOGETHER}
    scores = {(each["source"], each["target"]): each for each in facts["scores"]}
    sentence = f"{_levels_sentence(pooled, solved)} {_carrying_sentence(solved, scores)}"
    # The largest speak for the rest where not all fit.
    largest = sorted(solved, key=lambda each: -each["ties"])
    plotted, crossed = (
        [each for each in solved if each in largest[:most]]
        for most in (_MOST_PLOTTED, _MOST_CROSSED)
    )
    said = [_CARRYING, conditions]
    if len(crossed) < len(solved):
        said.insert(0, f"The table scores on the {len(crossed)} largest slices; the CSV has all.")
    if len(plotted) < len(solved):
        said.insert(0, f"The plot shows the {len(plotted)} largest slices.")
    table = _table([pooled, *solved], crossed, scores)
    shown = _figure([pooled, *plotted], by, facts["scores"])
    return Finding(sentence.strip(), {"slices": shown}, [table], [" ".join(said)], cautions)


def _levels_sentence(pooled: Facts, solved: list[Facts]) -> str:
    named = solved
    if len(solved) > _MOST_SPELLED:
        ranked = sorted(solved, key=lambda each: -each["efficiency"])
        named = [ranked[0], ranked[-1]]
    together, *ratios = ratio_texts(*(each["efficiency"] for each in [pooled, *named]))
    parts = [f"{x} in “{shortened(each['value'])}”" for x, each in zip(ratios, named, strict=True)]
    opening = f"The optimum's C* is {together} for all together"
    if len(solved) > 1 and len(set(ratios)) == 1:
        return f"{opening}, and {ratios[0]} in each of {len(solved):,} slices."
    if named is solved:
        return f"{opening}, {joined(parts)}."
    return f"{opening}. In {len(solved):,} slices it runs from {parts[0]} to {parts[1]}."


def _carrying_sentence(solved: list[Facts], scores: dict[tuple[int, int], Facts]) -> str:
    across = [each for ends, each in scores.items() if POOLED not in ends]
    if not across:
        return ""
    if not any(each["carried"] for each in across):
        return "No slice's donations are possible in another."
    if len(solved) == 2:
        first, second = solved
        score = scores[first["case"], second["case"]]
        scored, chance = ratio_texts(score["efficiency"], second["chance"])
        return (
            f"Of the {counted(score['donations'], 'donation')} in the first, "
            f"{counted(score['recurring'], 'recurs', 'recur')} in the second. There they score "
            f"{scored}, and random giving {chance}."
        )
    total = sum(each["donations"] for each in across)
    recurring, carried = (sum(x[name] for x in across) / total for name in ("recurring", "carried"))
    return (
        f"On average {percent(recurring)} of a slice's donations recur in another, and "
        f"{percent(carried)} are possible there."
    )


def _table(plans: list[Facts], crossed: list[Facts], scores: dict[tuple[int, int], Facts]) -> Table:
    def cell(plan: Facts, target: Facts) -> Text:
        if plan is target:
            return Text(ratio_text(plan["efficiency"]), style="own")
        score = scores[plan["case"], target["case"]]
        carried = f"{score['carried']:,} of {score['donations']:,} carried"
        return Text(ratio_text(score["efficiency"]) if score["carried"] else "none", aside=carried)

    rows = [
        [
            Text(plan["value"], aside=counted(plan["nodes"], "node")),
            Text(ratio_text(plan["efficiency"]), style="own"),
            *(cell(plan, target) for target in crossed),
        ]
        for plan in plans
    ]
    head = ["Donations of", term("C*", "Own C*")]
    return Table([*head, *(f"On {shortened(x['value'], 24)}" for x in crossed)], rows, style="grid")


def _figure(shown: list[Facts], by: str, scores: list[Facts]) -> Figure:
    heights = {each["case"]: len(shown) - place for place, each in enumerate(shown)}
    names = {each["case"]: each["value"] for each in shown}
    carried = [x for x in scores if x["target"] in heights and x["carried"]]
    own, chance = ([each[name] for each in shown] for name in ("efficiency", "chance"))
    scale = RatioScale.of(own, chance, [each["efficiency"] for each in carried])

    def dots(
        name: str, values: list[float], cases: list[int], color: str, **look: object
    ) -> Figure:
        trace = markers(name, scale.heights(values), [heights[x] for x in cases], color, **look)
        return trace | {"meta": "row", "text": [names[case] for case in cases]}

    traces = [
        dots(
            "Others' donations",
            [each["efficiency"] for each in carried],
            [each["target"] for each in carried],
            ORDERED_COLORS[0],
            opacity=0.55,
        ),
        dots(
            ALLOCATIONS[EXPECTED_RANDOM].title,
            chance,
            list(names),
            ALLOCATIONS[EXPECTED_RANDOM].color,
            symbol="square",
        ),
        dots("Its own optimum", own, list(names), ALLOCATIONS["optimal"].color, size=11),
    ]
    ticks: Figure = {
        "tickvals": list(heights.values()),
        "ticktext": list(map(tick_text, names.values())),
    }
    y = axis(tick_text(by), span=(0.4, len(shown) + 0.6), **ticks)
    return figure(traces, scale.axis(), y)
