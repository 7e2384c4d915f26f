"""Operators other than Q. Each adds its action on the u_α to the kernel that gives Q."""
