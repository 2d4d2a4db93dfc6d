"""What a network's results are cached by."""

from compute.network import Network


def result_key(network: Network) -> str:
    """Its ties and its update rule. A key without a rule is of the default one."""
    rule = network.update_rule
    return network.digest + f"-{rule.name}" * (not rule.is_default)
