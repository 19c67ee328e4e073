// Names, roles and keys for Bokeh's layouts and controls. Python gives a name or a role as a tag: see spoken.py.

function tagged(model, key) {
  return model.tags.find((tag) => tag.startsWith?.(`${key}:`))?.slice(key.length + 1)
}

// Once for each view.
function prepareRole(view) {
  const {el, model} = view
  if (tagged(model, "role")) {
    const name = () => el.setAttribute("aria-label", tagged(model, "name"))
    el.setAttribute("role", tagged(model, "role"))
    name()
    view.connect(model.properties.tags.change, name)
  }
  const scrolls = ["overflow", "overflow-x", "overflow-y"].some((key) => /auto/.test(styleOf(model, key)))
  if (scrolls) el.tabIndex = 0
  if (view.header_els) view.connect(model.properties.active.change, () => markOpenTab(view))
  if (view._noUiSlider) prepareSlider(view)
  if (view._buttons) view.connect(model.properties.active.change, () => markPressed(view))
}

function styleOf(model, key) {
  return (model.styles instanceof Map ? model.styles.get(key) : model.styles[key]) ?? ""
}

// Each time that a view's elements are made anew.
function mendControl(view) {
  if (view.header_els) mendTabs(view)
  else if (view._buttons) markPressed(view)
  else if (view.checkbox_el) view.checkbox_el.setAttribute("aria-label", tagged(view.model, "name") ?? view.model.label)
  else if (view.anchor_el) mendDownload(view)
  else if (view.button_el) mendButton(view)
  else if (view.input_el) mendInput(view)
  else if (view.progressEl) view.progressEl.setAttribute("aria-label", "Progress")
}

// A field that is built of several parts has its name on the layout around them.
function nameAround(view) {
  for (let around = view; around && !tagged(around.model, "role"); around = around.parent) {
    if (tagged(around.model, "name")) return tagged(around.model, "name")
  }
}

function mendInput(view) {
  const {title, placeholder} = view.model
  const name = tagged(view.model, "name") || title || nameAround(view) || placeholder
  if (name) view.input_el.setAttribute("aria-label", name)
  if (view.desc_el) mendHelp(view.desc_el, view.model.description)
}

// The question mark beside a label answers only to the pointer.
function mendHelp(mark, description) {
  const words = description.content?.html ?? description.content ?? description
  mark.tabIndex = 0
  mark.setAttribute("role", "img")
  mark.setAttribute("aria-label", `Help: ${new DOMParser().parseFromString(words, "text/html").body.textContent}`)
  mark.addEventListener("focus", () => mark.dispatchEvent(new Event("mouseenter")))
  mark.addEventListener("blur", () => mark.dispatchEvent(new Event("mouseleave")))
  mark.addEventListener("keydown", (event) => event.key === "Escape" && mark.dispatchEvent(new Event("mouseleave")))
}

function mendButton({button_el: button, model}) {
  const isOpen = {"▸": false, "▾": true}[model.label[0]]
  if (isOpen !== undefined) button.setAttribute("aria-expanded", isOpen)
  if (tagged(model, "name")) button.setAttribute("aria-label", tagged(model, "name"))
}

// Panel puts a link inside a button. The link does the work, and the button gets the keys.
function mendDownload({button_el: button, anchor_el: link}) {
  button.addEventListener("click", (event) => event.target === button && link.click())
}

function markPressed(view) {
  view._buttons.forEach((button, place) => button.setAttribute("aria-pressed", place === view.model.active))
}

// A slider with no title of its own is named for the field beside it.
function prepareSlider(view) {
  const {model} = view, handle = view.slider_el.querySelector(".noUi-handle")
  const beside = view.parent.child_views.map((other) => tagged(other.model, "name")).find(Boolean)
  handle.setAttribute("aria-label", tagged(model, "name") || model.title || beside || "")
  // Left alone, it would say 0.17 for 0.167.
  view._noUiSlider.on("update", (texts, index, [value]) => {
    handle.setAttribute("aria-valuetext", Number(value.toPrecision(10)))
  })
}

function mendTabs(view) {
  const tabs = view.header_els, list = tabs[0].parentElement
  list.setAttribute("role", "tablist")
  for (const tab of tabs) tab.setAttribute("role", "tab")
  markOpenTab(view)
  list.addEventListener("keydown", (event) => {
    const place = tabs.indexOf(event.target)
    const wanted = {ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1, Enter: place, " ": place}[event.key]
    if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    const tab = tabs.at(wanted % tabs.length)
    tab.focus()
    tab.click()
  })
}

function markOpenTab(view) {
  view.header_els.forEach((tab, place) => {
    tab.setAttribute("aria-selected", place === view.model.active)
    tab.tabIndex = place === view.model.active ? 0 : -1
  })
}
