"""The fault drill: see docs/drill.md. It is not shipped in the wheel."""
