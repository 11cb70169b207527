"""Facts of the Karnataka study that are in none of its data files."""

ALL_VILLAGES = tuple(str(number) for number in range(1, 78) if number not in (13, 22))

# Months from the lender's entry to the last record of take-up, as the R replication lists them.
_MONTHS = {
    1: 31, 2: 35, 3: 15, 4: 35, 6: 13, 9: 2, 12: 32, 15: 5, 19: 31, 20: 35, 21: 31,
    23: 29, 24: 19, 25: 22, 29: 25, 31: 25, 32: 23, 33: 23, 36: 24, 39: 25, 42: 26, 43: 24,
    45: 17, 46: 16, 47: 17, 48: 13, 50: 19, 51: 20, 52: 20, 55: 19, 57: 22, 59: 14, 60: 12,
    62: 15, 64: 10, 65: 19, 67: 18, 68: 18, 70: 19, 71: 19, 72: 19, 73: 17, 75: 17,
}  # fmt: skip
MONTHS = {str(village): months for village, months in _MONTHS.items()}
