"""Single cells as people type them: numbers, opening hours, points and words.

What could mean two things is refused.
"""
