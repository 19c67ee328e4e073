"""Going through every page of the dashboard, and finding what is cut off, overlaps or can't be used."""

from axe_playwright_python.sync_playwright import Axe

from tests.browser import let_finish

_CLIPPED = """() => {
  const SLACK = 2, found = new Set(), pieces = []
  const parentOf = (element) => element.parentElement ?? element.getRootNode().host
  const wordsOf = (element) => (element.value || element.textContent || element.className).trim().slice(0, 50)

  // What is left of a box inside all that holds it. It is lost if something that can't be scrolled has cut it.
  function seen(box, holder) {
    let {left, right, top, bottom} = box, lost = false, scrollsAcross = false, scrollsDown = false
    for (let around = holder; around; around = parentOf(around)) {
      const style = getComputedStyle(around), isPage = around === document.documentElement
      if (style.display === "contents" || style.display === "inline") continue
      const edge = isPage ? new DOMRect(0, 0, innerWidth, innerHeight) : around.getBoundingClientRect()
      if (isPage || style.overflowX !== "visible") {
        scrollsAcross ||= /auto|scroll/.test(style.overflowX)
        lost ||= !scrollsAcross && (left < edge.left - SLACK || right > edge.right + SLACK)
        left = Math.max(left, edge.left), right = Math.min(right, edge.right)
      }
      if (isPage || style.overflowY !== "visible") {
        scrollsDown ||= /auto|scroll/.test(style.overflowY)
        lost ||= !scrollsDown && (top < edge.top - SLACK || bottom > edge.bottom + SLACK)
        top = Math.max(top, edge.top), bottom = Math.min(bottom, edge.bottom)
      }
    }
    return {left, right, top, bottom, lost}
  }

  function note(box, holder, root, words) {
    if (!box.width || !box.height) return
    const piece = {...seen(box, holder), root, words}
    if (piece.lost) found.add(`cut off: ${words}`)
    pieces.push(piece)
  }

  function visit(element) {
    if (element.matches("style, script, link, .skip")) return
    const style = getComputedStyle(element)
    const isFolded = element.matches("details:not([open]) > :not(summary)")
    if (style.display === "none" || style.visibility === "hidden" || isFolded) return
    if (element.matches("[role=tabpanel]") && element.scrollWidth > element.clientWidth + SLACK) {
      found.add(`wider than the screen: ${element.ariaLabel}`)
    }
    if (element.matches(".bk-Figure") && element.clientHeight < 100) found.add(`squashed: ${element.ariaLabel}`)
    if (element.matches("input, select, textarea, .bk-Figure")) {
      return note(element.getBoundingClientRect(), parentOf(element), element, element.ariaLabel ?? wordsOf(element))
    }
    for (const node of (element.shadowRoot ?? element).childNodes) {
      if (node.nodeType === Node.ELEMENT_NODE) visit(node)
      else if (node.nodeType === Node.TEXT_NODE && node.data.trim()) {
        const range = new Range()
        range.selectNode(node)
        for (const box of range.getClientRects()) note(box, element, node.getRootNode(), node.data.trim().slice(0, 50))
      }
    }
  }

  visit(document.body)
  for (const [place, one] of pieces.entries()) {
    for (const other of pieces.slice(0, place)) {
      const across = Math.min(one.right, other.right) - Math.max(one.left, other.left)
      const down = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top)
      if (one.root !== other.root && across > SLACK && down > SLACK) found.add(`overlap: ${one.words} / ${other.words}`)
    }
  }
  return [...found]
}"""


def clipped(page):
    """Text, fields and charts that are cut off or lie over another part's, and pages that need scrolling sideways.

    It can't see what is drawn inside a chart, or the text inside a field.
    """
    return page.evaluate(_CLIPPED)


def serious_faults(page):
    """What axe calls serious or critical, each with the start of the element's HTML."""
    options = {"resultTypes": ["violations"], "iframes": False}
    violations = Axe().run(page, options=options).response["violations"]
    return [
        f"{violation['id']}: {node['html'][:160]}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def settle(page):
    """Wait until no page is being opened or worked out."""
    for _ in range(2):
        page.get_by_text("Opening…").wait_for(state="hidden")
        for working in page.locator("progress").or_(page.get_by_text("Projecting")).all():
            working.wait_for(state="hidden")
        let_finish(page, milliseconds=400)


def every_page(page, above=()):
    """Open each tab and each tab within it, as found on the page, and yield the titles that lead to it."""
    bar = page.get_by_role("tablist").nth(len(above))
    if not bar.count():
        yield above
        return
    for title in bar.get_by_role("tab").all_inner_texts():
        bar.get_by_role("tab", name=title, exact=True).click()
        page.get_by_role("tabpanel", name=title, exact=True).nth(above.count(title)).wait_for(state="attached")
        settle(page)
        yield from every_page(page, (*above, title))
