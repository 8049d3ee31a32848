"""The shapes of the industry's identifiers."""

CCNA = r"[A-Z]{3}"
# Place, state, site and an optional entity. A three-letter place keeps a space in fourth position.
CLLI = r"[A-Z0-9]{3}[A-Z0-9 ][A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?"
CLLI_SHAPE = "a CLLI code of 8 or 11 letters and digits, like SFLDMIMN or ADA MIMNDS0"
BUILDING_LENGTH = 8
