"""What every part needs: errors, limits, ranges, types and wording."""
