"""One package for each method, named as in rules/ and in the papers."""
