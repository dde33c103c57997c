"""One graph over several MPI processes. MPI is loaded only when a team is asked for."""
