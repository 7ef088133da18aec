"""One figure a file. Each is declared in HoloViews and rendered once; after that only its data change."""
