collect_ignore = ["freeze.py"]
