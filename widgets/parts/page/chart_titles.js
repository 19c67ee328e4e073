// Bokeh cuts off a title that is wider than its chart, and only the browser knows how wide that is.

const ruler = document.createElement("canvas").getContext("2d")

function wrapped(text, room) {
  const lines = []
  for (const word of text.split(" ")) {
    const fits = lines.length && ruler.measureText(`${lines.at(-1)} ${word}`.split("\n").at(-1)).width <= room
    lines.push(fits ? `${lines.pop()} ${word}` : word)
  }
  return lines.join("\n")
}

function keepTitleInSight(view) {
  const {title} = view.model
  if (typeof title?.text !== "string") return
  let whole = title.text, shown = whole, lastRoom = 0
  function makeRoom() {
    if (!view.el.isConnected) return
    view.invalidate_layout()  // the charts beside it make room too
    view.request_repaint()
  }
  function fit() {
    const room = view.bbox.width - view.frame.bbox.left
    if (room <= 0 || (title.text === shown && room === lastRoom)) return
    if (title.text !== shown) whole = title.text
    lastRoom = room
    ruler.font = `${title.text_font_style} ${title.text_font_size} ${title.text_font}`
    shown = wrapped(whole, room)
    if (shown === title.text) return
    title.setv({text: shown}, {sync: false})
    setTimeout(makeRoom)  // Bokeh takes a moment to measure the new text
  }
  view.connect(view.repainted, () => queueMicrotask(fit))
  requestAnimationFrame(fit)  // it may have been painted already
}
