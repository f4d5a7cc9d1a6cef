"""The dynamic programme behind pricing, arc removal and enumeration."""
