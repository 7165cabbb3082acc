"""From a numerical split to exact circuits."""
