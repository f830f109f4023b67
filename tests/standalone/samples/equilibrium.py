def request(word):
    """A symmetric Margules binary that splits, with `word` in what it shows."""
    model = {"kind": "Margules", "A": [[0, 3], [3, 0]]}
    return {"problem": {"components": [word, "oil"], "T": 300, "feed": [1, 3], "model": model}}
