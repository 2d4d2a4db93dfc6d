"""What to change about the population: its ties, its update rates, or who starts."""
