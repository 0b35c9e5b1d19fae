"""Makes `python -m bollardwatch` the same as the `bollardwatch` command."""

from bollardwatch.cli.main import main

if __name__ == "__main__":
    main()
