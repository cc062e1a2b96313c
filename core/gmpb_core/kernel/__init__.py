"""The compiled code, and the memory layout that it reads. docs/development.md explains the method."""
