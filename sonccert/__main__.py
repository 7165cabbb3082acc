"""`python -m sonccert`."""

from sonccert.cli import main

if __name__ == "__main__":
    main()
