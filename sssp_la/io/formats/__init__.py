"""The readers and writers of the file formats, with one module for each format."""
