"""The entry point that installed `largesse` scripts call."""

from largesse.commands import main

if __name__ == "__main__":
    main()
