"""The constituency parser, and parses that come from elsewhere."""
