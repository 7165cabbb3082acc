"""Claims beyond a verdict, with their checkers, on top of the kernel."""
