"""A population in whole sentences: who copies whom, who may give, and how often nodes update."""

from collections.abc import Sequence

from largesse.compute.population.conditions import in_words
from largesse.compute.population.network import Network
from largesse.compute.population.notes import kinds_of
from largesse.compute.support.wording import counted, plain_number

NO_DEGREE_THRESHOLD = (
    "The degree threshold N/4ξ has no meaning here: it is derived for two-way ties that serve for "
    "both copying and giving, at equal update rates."
)
_RATES = {"degree": "its degree", "inverse-degree": "1 over its degree"}
_BY_KIND_OF_NOTE = {
    "merged": "Ties of different kinds in the source were pooled.",
    "directions": "Any directions of the source's ties were ignored.",
    "unused-weights": "The source's tie weights were not used.",
    "caution": "The network leaves out a substantial part of its source.",
}


def population_sentences(network: Network) -> list[str]:
    """For a methods text."""
    selection, sentences = network.selection, []
    if selection.nodes_where:
        sentences.append(f"Only nodes with {in_words(selection.nodes_where, bare=False)} counted.")
    if selection.where:
        sentences.append(f"Only ties with {in_words(selection.where, bare=False)} counted.")
    kinds = kinds_of(network.notes)
    sentences += [words for kind, words in _BY_KIND_OF_NOTE.items() if kind in kinds]
    if network.weighted:
        sentences.append("Ties were weighted, and the weights of any repeated ties were summed.")
    else:
        sentences.append("Every tie had weight 1, and any repeated tie counted once.")
    sentences.append("Ties from a node to itself were not counted.")
    if network.is_simple and not (selection.copy_where or selection.give_where):
        if "lost-nodes" in kinds:
            sentences.append("Nodes outside the largest connected component were left out.")
        return [*sentences, "Each tie served both ways, for copying strategies and for donations."]
    copying = _along(selection.copy_where, selection.copying if network.one_way else "either")
    sentences.append(f"Nodes copied others {copying}.")
    if network.one_way and selection.reverse_weight:
        share = plain_number(selection.reverse_weight)
        sentences.append(
            f"Each tie was also copied the other way, with at least {share} times its weight."
        )
    lost = ""
    if "lost-nodes" in kinds or network.left_out:
        who = counted(len(network.left_out), "node") if network.left_out else "some nodes"
        lost = f", which left out {who}"
    sentences.append(
        f"The population was the largest strongly connected part of that copying{lost}."
    )
    gifts = counted(len(network.gifts), "donation")
    is_selected = selection.copy_where or selection.give_where or selection.giving != "either"
    if network.own_gifts is None or is_selected:
        sentences.append(
            f"In all, {gifts} were possible, {_along(selection.give_where, selection.giving)}."
        )
    else:
        sentences.append(f"In all, {gifts} were possible, between pairs that were listed apart.")
    if idle := network.node_count - network.gifts.source_count:
        sentences.append(f"This left {counted(idle, 'node')} with no one to give to.")
    if network.update_rates is not None:
        named = _RATES.get(selection.rates, f"its attribute {selection.rates}")
        rate = "of its own" if selection.rates == "equal" else f"in proportion to {named}"
        sentences.append(f"Each node updated at a rate {rate}.")
    return sentences


def _along(conditions: Sequence[str], direction: str) -> str:
    ties = f"ties with {in_words(conditions, bare=False)}" if conditions else "all ties"
    way = {"forward": "from source to target", "backward": "from target to source"}
    return f"along {ties}, {way.get(direction, 'both ways')}"
