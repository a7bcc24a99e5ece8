"""A seeded generator of synthetic German-English text, with its trees and word links."""
