"""The algorithms and the two-link analysis of Li, Ekici and Shroff."""
