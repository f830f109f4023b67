from tests.support import ROOT, unavailable

AXE = ROOT / "node_modules/axe-core/axe.min.js"
# A figure is described by its label and caption; its thousands of shapes would only slow the run.
SERIOUS_FINDINGS = """async () => (await axe.run({exclude: ["svg"]})).violations
    .filter(({impact}) => ["serious", "critical"].includes(impact))
    .map(({id, nodes}) => `${id}: ${nodes[0].html}`)"""


def serious_findings(page):
    if not AXE.exists():
        unavailable("axe-core is not installed; run npm ci")
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    return page.evaluate(SERIOUS_FINDINGS)
