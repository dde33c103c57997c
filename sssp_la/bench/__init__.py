"""The benchmark behind `sssp-la bench`. Every answer that is timed is also checked."""
