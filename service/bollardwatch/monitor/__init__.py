"""The service's use cases, shared by the web application and the command."""
