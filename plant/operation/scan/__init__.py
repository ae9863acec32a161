"""The scan over time, compiled. Each module stands on the one before: curve, stack, group, sharing, step, life."""
