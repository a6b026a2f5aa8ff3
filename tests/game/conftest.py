import pygame
import pytest


@pytest.fixture
def video(monkeypatch):
    """pygame, drawing to memory."""
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    pygame.display.init()
    pygame.font.init()
