from typing import Any

from carriers import codes
from foundation.forms import Code, InputForm, Line


class Clli(Code):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(codes.CLLI, codes.CLLI_SHAPE, **{**kwargs, "max_length": 11})


class Ccna(Code):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(codes.CCNA, "three letters", **{**kwargs, "max_length": 3})


class TokenForm(InputForm):
    name = Line(label="Name", help_text="What will use it, so that you know which one to revoke.")
