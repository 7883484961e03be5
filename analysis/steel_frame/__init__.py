"""What a given steel frame does: its forces, its members' strength, its drift and its collapse."""
