"""Works out, from the currents of a model, which pysyn synapse it is. Each file tries one kind of model."""
