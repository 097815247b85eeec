"""What all models share: times and their distributions, and the working week."""
