"""What the workbench calculates. Only `fields`, `bench` and `gate` load without the kernels."""
