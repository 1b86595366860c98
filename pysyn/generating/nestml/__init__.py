"""Joins the parts in nestml_models/parts/ into NESTML models, and translates those to C++."""
