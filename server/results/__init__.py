"""What is computed once for a network and shared by all visitors."""
