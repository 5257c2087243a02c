"""The models of engineering tools: power, water, roads and telecom."""
