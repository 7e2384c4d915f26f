"""The action of each operator on the u_α, and the blocks that the kernel makes of it."""
