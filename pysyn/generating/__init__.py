"""From parts to model files, and from NESTML to C++. Nothing here imports a simulator."""
