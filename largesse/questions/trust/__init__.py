"""How far can the answer be trusted?"""
