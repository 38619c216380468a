"""Build the wheels, and try them on other platforms. All of it runs on Linux, with micromamba."""
