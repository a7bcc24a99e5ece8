"""System combination by minimum Bayes risk."""
