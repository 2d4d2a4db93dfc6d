"""Which donations help most, and at what price?"""
