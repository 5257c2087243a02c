"""A problem made smaller, with the way back."""
