from carriers.admin import carriers, tokens, users

__all__ = ["carriers", "tokens", "users"]
