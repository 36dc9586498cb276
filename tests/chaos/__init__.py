"""The parts of test_chaos.py: units with known values, lines that spoil their replies, and a witness."""
