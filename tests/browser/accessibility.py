from pathlib import Path

AXE = Path(__file__).parents[2] / "client_pwa/node_modules/axe-core/axe.min.js"


def serious_findings(page):
    """axe-core's serious and critical findings on the page as it stands, by rule."""
    if not page.evaluate("() => 'axe' in window"):
        # Through the debugger, since the page's own policy allows no added script.
        page.evaluate(AXE.read_text(encoding="utf-8"))
    violations = page.evaluate("async () => (await axe.run({preload: false})).violations")
    return {
        violation["id"]: [node["html"] for node in violation["nodes"]]
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    }
