"""The game itself: no pygame, no clock, a fixed time step."""
