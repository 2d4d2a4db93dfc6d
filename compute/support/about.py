"""Which Largesse this is, and whose model it computes."""

VERSION = "0.1.0"

PAPER_ID = "arXiv:2503.05074"
PAPER_ADDRESS = "https://arxiv.org/abs/2503.05074"
PAPER = (
    "Y. Meng, S. P. Cornelius, Y.-Y. Liu and A. Li, “Personalised strategy of allocating social "
    f"goods in structured populations”, {PAPER_ID} (2025)"
)
