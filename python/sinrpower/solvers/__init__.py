"""The drivers that run the C++ searches and turn their answers into results."""
