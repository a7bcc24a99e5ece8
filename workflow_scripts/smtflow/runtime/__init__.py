"""Using a trained model: translating with it, and packing it."""
