"""The check of a frame whose groups take concrete sections of a family."""
