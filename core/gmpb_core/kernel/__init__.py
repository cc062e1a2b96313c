"""The compiled code, and the memory layout that it reads. docs/kernel.md explains the method."""
