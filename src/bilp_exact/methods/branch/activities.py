"""What `root` calls until it uses `Context.start_propagating`."""


def Activities(*_: object) -> None:
    """Do nothing."""
