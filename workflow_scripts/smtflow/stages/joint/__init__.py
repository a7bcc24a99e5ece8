"""A recurrent model of a translation that also sees the aligned source words."""
