"""The serial link: finding a headset, keeping hold of it, and telling when each sample was taken."""
