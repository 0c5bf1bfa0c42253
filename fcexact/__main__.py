"""`python -m fcexact`."""

from fcexact.cli import main

if __name__ == "__main__":
    main()
