"""What runs a sweep, a comparison or a front: numbered tasks, solved anywhere and stored as they end."""
