"""The paper's figures, on any network. docs/paper.md maps them."""
