"""The paper's steps with μ a symbol too: Step 5 as a recurrence, and the elements that follow."""
