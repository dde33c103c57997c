def edges_from_table(data, weight): raise NotImplementedError
