"""What `rich_shop.py` is made of: its fields, its bounds and the value of a solution."""
