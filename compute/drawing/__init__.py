"""What is drawn and where, without any drawing library."""
