#!/usr/bin/env python3
"""The same as the `firmorder` command."""

from firmorder.cli import main

if __name__ == "__main__":
    main()
