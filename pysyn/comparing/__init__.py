"""`compare` tells whether two synapse models are the same, and `port` finds the pysyn synapse that equals one.

Nothing is imported here, since each simulator's process imports this package and should not wait for SciPy.
"""
