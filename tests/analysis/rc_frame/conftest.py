from builders.opensees import ops

__all__ = ["ops"]
