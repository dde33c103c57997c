"""`python -m sssp_la` is the `sssp-la` command."""

from .cli import main

if __name__ == "__main__":
    main(prog_name="sssp-la")
