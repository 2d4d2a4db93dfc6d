"""The science and the file formats of Largesse. `largesse` exports what is public of them."""

# In a checkout, `import compute` finds this file before the alias that an installation has.
if __name__ == "compute":
    from largesse.released import alias_compute

    alias_compute()
