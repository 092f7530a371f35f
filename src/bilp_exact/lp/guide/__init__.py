"""The floating-point guide, and the exact proofs of what it suggests."""
