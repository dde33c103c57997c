"""Read text tables, by splitting the rows into cells and deciding what each column means."""
