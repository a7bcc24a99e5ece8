"""From text to tokens and back, and what must not be translated."""
