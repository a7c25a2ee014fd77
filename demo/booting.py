"""Starting a new stack quickly."""

from config.stack import Stack


def start_while_migrating(stack: Stack, port: int, settings_module: str) -> None:
    """Each takes seconds, so they overlap. Only beat waits, as its tasks would find no tables."""
    stack.start_application(port, settings_module)
    beat = stack.child("beat")
    beat.pause()
    stack.migrate()
    beat.resume()
