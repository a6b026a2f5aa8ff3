"""The window, its type and the widgets that screens are made of."""
