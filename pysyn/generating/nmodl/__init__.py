"""Joins the parts in mod/parts/ into mod files for NEURON."""
