"""What the `largesse` script of an editable install from an earlier release calls."""

from largesse.commands import main

if __name__ == "__main__":
    main()
