"""How given stations serve a town: each building, the land between them, and the streets."""
