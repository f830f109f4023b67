"""Who may see and change what. Every request passes through here, whatever its route."""
