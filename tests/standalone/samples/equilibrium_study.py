from tests.standalone.samples import equilibrium


def request(word):
    options = {"optimizer": ["pso-c", "pso-cf"], "iterations": [3], "repeats": 2}
    return {"problems": [equilibrium.request(word)["problem"]], "options": options}
