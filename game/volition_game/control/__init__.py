"""Choosing and waking by decisions alone: no pygame, no clock."""
