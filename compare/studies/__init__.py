"""Many runs: what to run, where, and the store that keeps them."""
