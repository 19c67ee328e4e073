// Has each of Bokeh's views mended when it is drawn, and gives the page what Panel's template lacks.

const sharedStyle = new CSSStyleSheet()
sharedStyle.replaceSync(PAGE_STYLE)

// Bokeh calls this again on every part of a layout that gains or loses one. Only a part that was drawn anew is mended.
const layoutView = Bokeh.require("models/layouts/layout_dom").LayoutDOMView.prototype
const afterRender = layoutView.after_render
const lastDrawn = new WeakMap()
layoutView.after_render = function () {
  afterRender.call(this)
  const drawn = this.shadow_el.lastElementChild
  if (!lastDrawn.has(this)) prepare(this)
  else if (lastDrawn.get(this) === drawn) return
  lastDrawn.set(this, drawn)
  mendControl(this)
  queueMicrotask(restoreFocus)
}

function prepare(view) {
  view.shadow_el.adoptedStyleSheets = [...view.shadow_el.adoptedStyleSheets, sharedStyle]
  if (["stretch_width", "stretch_both"].includes(view.model.sizing_mode)) view.el.dataset.stretches = view.model.sizing_mode
  if (!(view.model.toolbar && view.frame)) return prepareRole(view)
  prepareChart(view)
  keepTitleInSight(view)
}

function addTo(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties))
}

addTo(document.head, "meta", {name: "viewport", content: "width=device-width, initial-scale=1"})
document.adoptedStyleSheets = [...document.adoptedStyleSheets, sharedStyle]

// The sidebar has some forty stops for the Tab key, and comes first.
const skip = addTo(document.body, "button", {className: "skip", textContent: "Skip to the tabs"})
document.body.prepend(skip)
skip.addEventListener("click", () => {
  const tabs = [...Bokeh.index.all_views()].find((view) => view.header_els)
  tabs?.header_els[tabs.model.active].focus()
})
