"""Benchmarks: the `download` of public sets, `panel` files of cases, and the papers' `recipes`."""
