"""``python -m bilp_exact`` is the ``bilp-exact`` command."""

from bilp_exact.cli import main

if __name__ == "__main__":
    main(prog_name="bilp-exact")
