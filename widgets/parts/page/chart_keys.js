// A chart in words, and by the keys: the arrows read out what the pointer would show, and Enter is a click.
// Its numbers are looked at only when a key is pressed.

const CHART_KEYS = "Left and right arrows: points. Up and down: series."
const {replace_placeholders} = Bokeh.require("core/util/templating")

function plainText(label) {
  return (label?.text?.text ?? label?.text ?? label ?? "").replace(/\s+/g, " ")
}

function chartName(plot) {
  const axisLabel = (side) => plainText(side.find((part) => part.axis_label)?.axis_label)
  const axes = [axisLabel(plot.left), axisLabel(plot.below)].filter(Boolean).join(" against ")
  return [plainText(plot.title), axes].filter((words) => words.trim()).join(": ") || "Chart"
}

function toolsOf(plot, type) {
  return plot.toolbar.tools.filter((tool) => tool.type === type)
}

function renderersOf(plot, tool) {
  return tool.renderers === "auto" ? plot.data_renderers : tool.renderers
}

// Whatever has a tooltip, with what can be clicked first. Each has its points in order from left to right.
function seriesOf(plot) {
  const clickable = toolsOf(plot, "TapTool").flatMap((tool) => renderersOf(plot, tool))
  const series = toolsOf(plot, "HoverTool").flatMap((hover) => renderersOf(plot, hover).map((renderer) => {
    const source = renderer.data_source
    const [across, up] = ["x", "y"].map((axis) => source.get_column(renderer.glyph[axis]?.field ?? axis) ?? [])
    const points = [...Array(source.get_length() ?? 0).keys()].sort((one, other) => across[one] - across[other])
    return {renderer, hover, source, across, up, points, isClickable: clickable.includes(renderer)}
  }))
  const shown = series.filter(({renderer, hover, points}) => renderer.visible && hover.tooltips && points.length)
  return shown.sort((one, other) => other.isClickable - one.isClickable)
}

function pointInWords({renderer, hover, source}, point) {
  const filled = (template) => {
    const result = replace_placeholders(template, source, point, hover.formatters, {name: renderer.name})
    return typeof result === "string" ? result : result.map((node) => node.textContent).join("")
  }
  if (!Array.isArray(hover.tooltips)) return filled({html: hover.tooltips})
  return hover.tooltips.map(([label, template]) => `${label}: ${filled(template)}`).join("; ")
}

function prepareChart(view) {
  const {el, model: plot} = view
  const name = () => el.setAttribute("aria-label", tagged(plot, "name") ?? chartName(plot))
  name()
  view.canvas_view.events_el.tabIndex = -1  // Bokeh makes it a stop for the Tab key, with no name and no keys
  if (plot.title?.properties) view.connect(plot.title.properties.text.change, name)
  if (!toolsOf(plot, "HoverTool").length) return el.setAttribute("role", "img")
  el.setAttribute("role", "application")  // so that a screen reader passes the arrows on
  el.setAttribute("aria-roledescription", "chart")
  el.tabIndex = 0

  let seriesPlace = 0, pointPlace = -1, readout = null, ring = null
  el.addEventListener("focus", () => {
    if (!el.matches(":focus-visible")) return
    readout = addTo(view.shadow_el, "div", {className: "chart-readout", role: "status"})
    ring = addTo(view.shadow_el, "div", {className: "chart-ring", hidden: true})
    readout.textContent = toolsOf(plot, "TapTool").length ? `${CHART_KEYS} Enter: choose.` : CHART_KEYS
  })
  el.addEventListener("blur", () => {
    readout?.remove()
    ring?.remove()
    readout = ring = null
  })
  el.addEventListener("keydown", (event) => {
    const pointStep = {ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity}[event.key]
    const seriesStep = {ArrowUp: -1, ArrowDown: 1}[event.key]
    if (!readout || event.altKey || !(pointStep || seriesStep || event.key === "Enter")) return
    const all = seriesOf(plot)
    if (!all.length) return
    event.preventDefault()
    const wasOnAPoint = !ring.hidden
    seriesPlace = (seriesPlace + (seriesStep ?? 0) + all.length) % all.length
    const series = all[seriesPlace]
    pointPlace = Math.min(Math.max(pointPlace + (pointStep ?? 0), 0), series.points.length - 1)
    const point = series.points[pointPlace]
    const left = view.frame.x_scale.compute(series.across[point]), top = view.frame.y_scale.compute(series.up[point])
    readout.textContent = pointInWords(series, point)
    readout.classList.toggle("low", top < el.clientHeight / 2)
    ring.hidden = false
    ring.style.cssText = Number.isFinite(left + top) ? `left: ${left}px; top: ${top}px` : "opacity: 0"
    if (event.key === "Enter" && wasOnAPoint && series.isClickable) series.source.selected.indices = [point]
  })
}
