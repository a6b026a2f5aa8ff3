"""Arrays in, decisions out. No LSL, serial port, clock or screen.

Internal to Volition: other programs use the names in `volition.__all__`.
"""
