"""The application, granian under it, and the laptop's HTTPS."""
