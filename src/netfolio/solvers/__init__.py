"""The quadratic programs behind the strategies."""
