"""Lab Streaming Layer: the four streams, their outlets, and subscribing to them."""
