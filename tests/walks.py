"""B and C from sampled pairs of walks. It shares no code with the solvers, and any size will do."""

import numpy as np


def sampled_efficiency(allocation, pairs, steps, seed=0, batches=10):
    """B/C and its standard error, on a network without weights where walks mix in `steps`."""
    generator = np.random.default_rng(seed)
    values = [_batch(allocation, pairs // batches, steps, generator) for _ in range(batches)]
    return float(np.mean(values)), float(np.std(values, ddof=1) / np.sqrt(batches))


def _batch(allocation, pairs, steps, generator):
    network = allocation.network
    shares = network.degrees / network.degrees.sum()

    def step(nodes):
        drawn = (generator.random(len(nodes)) * network.degrees[nodes]).astype(int)
        return network.gifts.targets[network.gifts.offsets[nodes] + drawn]

    def meeting(one, other):
        """The mean time spent apart, and the share that has not met."""
        elapsed = 0.0
        for _ in range(steps):
            one, other = one[one != other], other[one != other]
            elapsed += len(one) / 2
            swap = generator.random(len(one)) < 0.5
            one, other = step(np.where(swap, one, other)), np.where(swap, other, one)
        return np.array([elapsed, np.count_nonzero(one != other)]) / pairs

    def drawn(weights):
        return generator.choice(len(weights), pairs, p=weights / weights.sum()), weights.sum()

    # Those that have not met get one common time, which makes Σ π²·(1 + 2·Pη) equal 1.
    nodes, total = drawn(shares**2)
    elapsed, apart = meeting(nodes, step(nodes))
    rest = (1.0, ((1 / total - 1) / 2 - elapsed) / apart)
    nodes, total = drawn(shares * allocation.paid)
    cost = total * meeting(step(step(nodes)), nodes) @ rest
    edges, total = drawn(shares[network.gifts.targets] * allocation.amounts)
    donors, recipients = network.gifts.sources[edges], network.gifts.targets[edges]
    rise = meeting(step(step(recipients)), donors) - meeting(recipients, donors)
    return total * (rise @ rest) / cost
