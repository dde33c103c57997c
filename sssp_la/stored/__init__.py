"""Turns results into plain data for pickling, and back, in the format of every release."""
