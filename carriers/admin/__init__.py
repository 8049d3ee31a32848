from carriers.admin import carriers, rights, tokens, users

__all__ = ["carriers", "rights", "tokens", "users"]
