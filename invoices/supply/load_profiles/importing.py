IMPORTERS: list = []
