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

  // A chart's words are painted, so they are measured as its canvas would.
  const ruler = document.createElement("canvas").getContext("2d")
  function widthOf(label, style, size, font) {
    ruler.font = `${style} ${size} ${font}`
    return Math.max(...(label?.text ?? label ?? "").split("\\n").map((line) => ruler.measureText(line).width))
  }

  function visitChart({model: {title, left, below}, bbox, frame: {bbox: frame}}) {
    const titleWidth = title ? widthOf(title.text, title.text_font_style, title.text_font_size, title.text_font) : 0
    const titleHeight = titleWidth && parseFloat(title.text_font_size) * `${title.text}`.split("\\n").length
    const isCut = frame.left + titleWidth > bbox.width + SLACK || titleHeight > frame.top
    if (isCut) found.add(`title cut off: ${title.text}`)
    for (const [axes, middle, whole] of [[left, frame.vcenter, bbox.height], [below, frame.hcenter, bbox.width]]) {
      for (const axis of axes.filter((part) => part.axis_label && part.visible)) {
        const label = axis.axis_label, font = axis.axis_label_text_font
        const width = widthOf(label, axis.axis_label_text_font_style, axis.axis_label_text_font_size, font)
        if (width / 2 > Math.min(middle, whole - middle) + SLACK) found.add(`label cut off: ${label.text ?? label}`)
      }
    }
  }

  visit(document.body)
  for (const view of window.Bokeh?.index.all_views() ?? []) {
    if (view.frame && view.model.toolbar && view.el.checkVisibility()) visitChart(view)
  }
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

    Of a chart it sees the title and the axes' labels, but no legend or tick. It can't see the text inside a field.
    """
    return page.evaluate(_CLIPPED)


_SERIOUS_FAULTS = """async (leftOut) => {
  const isSerious = ({impact}) => ["serious", "critical"].includes(impact)
  const lesserRules = axe._audit.rules.filter((rule) => rule.impact && !isSerious(rule))
  const rules = Object.fromEntries(lesserRules.map(({id}) => [id, {enabled: false}]))
  const options = {rules, resultTypes: ["violations"], iframes: false, selectors: false, preload: false}
  const {violations} = await axe.run({exclude: leftOut}, options)
  return violations.filter(isSerious).flatMap(({id, nodes}) => nodes.map(({html}) => `${id}: ${html.slice(0, 160)}`))
}"""


def serious_faults(page, but=None):
    """What axe calls serious or critical, each with the start of the element's HTML. ``but`` is an element to skip."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    return page.evaluate(_SERIOUS_FAULTS, [but] if but else [])


_IS_WORKING = """() => {
  const WORDS = /^(Opening|Projecting|Drawing|Redrawing|Searching|Updating).*…$/
  const saysSo = (element) => WORDS.test(element.textContent)
  const isSign = (element) => element.matches("progress, .waiting") || (!element.childElementCount && saysSo(element))
  const hasSign = (root) => [...root.querySelectorAll(":not(style, script, link)")].some(
    (element) => element.shadowRoot ? hasSign(element.shadowRoot) : isSign(element) && element.checkVisibility())
  return hasSign(document)
}"""


def settle(page):
    """Wait until no page is being opened, worked out or drawn."""
    let_finish(page, milliseconds=600)  # a page may work for half a second before it says so
    while page.evaluate(_IS_WORKING):
        page.wait_for_function(f"!({_IS_WORKING})()", polling=100)
        let_finish(page, milliseconds=300)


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
