"""The few semiring steps that every algorithm is made of."""
