"""Linear and convex quadratic statements, in hundreds of variables, by exact linear algebra."""
