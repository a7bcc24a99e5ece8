"""Taking the segments out of a document, and putting their translations back."""
