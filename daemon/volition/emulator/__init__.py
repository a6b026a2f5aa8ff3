"""A headset in software: a simulated person or a replay, served as the bytes that a real device would send."""

from volition.emulator.emulator import Emulator
from volition.emulator.faults import Fault, Flaws
from volition.emulator.person import SimulatedPerson, simulated_recording

__all__ = ["Emulator", "Fault", "Flaws", "SimulatedPerson", "simulated_recording"]
