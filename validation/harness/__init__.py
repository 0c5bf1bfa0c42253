"""What the checks are made of: inputs to draw, and ways to hold a result against a reference."""
