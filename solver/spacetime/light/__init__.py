"""Light from a distant sky, traced backwards through the collapse from a camera at rest at r = b."""
