"""Sources of returns, their readers, and the datasets built from them."""
