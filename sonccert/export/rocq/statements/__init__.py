"""The former home of `files`."""
