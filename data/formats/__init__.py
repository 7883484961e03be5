"""The files that hold cases, designs and records: reading and writing them."""
