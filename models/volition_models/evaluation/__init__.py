"""How well a model does on signal that it has not learned from."""
