"""`python -m largesse` is the `largesse` command."""

from largesse.commands import main

if __name__ == "__main__":
    main()
