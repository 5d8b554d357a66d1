"""The wire types that the library, the command and the HTTP API share. Quick to import."""
