"""Speed and size at national scale. Run `python -m benchmarks.scale --help`."""
