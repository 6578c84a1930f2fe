"""`python -m thermofront.runs` is the `thermofront` command."""

from .cli import main

if __name__ == "__main__":
    main()
