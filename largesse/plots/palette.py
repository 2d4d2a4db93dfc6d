"""One color per meaning, from the Okabe-Ito and Tol sets. Allocations declare their own."""

BELOW_THRESHOLD, ABOVE_THRESHOLD = "#88CCEE", "#CC6677"
GAINS, EVEN, LOSES = "#44AA99", "#BBBBBB", "#CC6677"
# From an attribute's lowest number to its highest. Dark names stay legible on both.
SHADES = ("#F3E3A1", "#9A66CC")
GROUP_COLORS = (
    "#88CCEE",
    "#CC6677",
    "#DDCC77",
    "#44AA99",
    "#AA88DD",
    "#EE8866",
    "#99BB55",
    "#FFAABB",
    "#6699CC",
)
ORDERED_COLORS = ("#4A7BD0", "#22A3A0", "#C9566B", "#B8860B", "#9A66CC", "#7A8594")
COOPERATOR, DEFECTOR = "#F2B701", "#A9B4C2"
NEUTRAL, BANNED, ADDED = "#7A8594", "#B3261E", "#E69F00"
FREQUENCY_SCALE = [[0, "#9DB8D9"], [0.5, "#5B63B7"], [1, "#B0216F"]]


def _channels(color: str) -> list[int]:
    return list(bytes.fromhex(color[1:]))


def translucent(color: str, opacity: float) -> str:
    return "rgba({},{},{},{})".format(*_channels(color), opacity)


def blend(start: str, end: str, share: float) -> str:
    pairs = zip(_channels(start), _channels(end), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex()
