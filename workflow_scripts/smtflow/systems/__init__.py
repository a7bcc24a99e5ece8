"""What a system is made of, and the steps that train each part."""
