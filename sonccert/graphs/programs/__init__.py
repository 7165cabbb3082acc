"""The paper's integer programs."""
