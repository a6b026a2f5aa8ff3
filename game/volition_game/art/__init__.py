"""Every picture and sound, made in code at the size that the window needs."""
