"""The only code that touches numerical solvers: quiet, time-limited, plain data in and out."""
