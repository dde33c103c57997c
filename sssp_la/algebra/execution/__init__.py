"""What happens when a statement of the algebra runs. Everything in this package is private.

Each public object of the algebra is a thin handle. Its `_state` is one of the objects here:

    Search, Searches   a `Run`        run.py
    Vector             a `Store`      stores.py
    Frontier           a `Selection`  selections.py
    Matrix             an `Operand`   operands.py

To follow the statement `d(min) << min_plus(f @ A)`, start at `multiply` in product.py.
"""
