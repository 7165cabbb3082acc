"""Evidence as frozen data, its JSON form, and the checker. Imports only the algebra."""
