// Bokeh makes a button anew when its label changes, and a pane when its text does, which drops the keyboard's focus.
// It is given back to the element that took the old one's place, or else to the nearest part that is still there.

const FOCUS_CHECK_MS = 200
let lastFocused = null
let hostsAbove = []
let standIn = null

function focusedElement() {
  let element = document.activeElement
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement
  return element
}

function noteFocus() {
  const element = focusedElement()
  if (element === standIn) return
  forgetFocus()
  standIn?.removeAttribute("tabindex")
  standIn = null
  if (element === document.body) return
  lastFocused = element
  for (let host = element.getRootNode().host; host; host = host.getRootNode().host) hostsAbove.push(host)
}

function forgetFocus() {
  lastFocused = null
  hostsAbove = []
}

function successor() {
  if (lastFocused.isConnected) return lastFocused
  const alike = [...(hostsAbove[0]?.shadowRoot.querySelectorAll(lastFocused.localName) ?? [])]
  const isSame = (other) => other.textContent === lastFocused.textContent && other.name === lastFocused.name
  return alike.length === 1 ? alike[0] : alike.find(isSame)
}

function takesFocus(element) {
  element?.focus({preventScroll: true})
  return focusedElement() === element
}

function restoreFocus() {
  if (!lastFocused || document.activeElement !== document.body) return
  if (takesFocus(successor())) return noteFocus()
  standIn?.removeAttribute("tabindex")
  standIn = null
  for (const host of hostsAbove) {
    const hadStop = host.hasAttribute("tabindex")
    host.tabIndex = 0  // at -1, the Tab key would pass over all that is inside it
    if (takesFocus(host)) {
      standIn = hadStop ? null : host
      return
    }
    if (!hadStop) host.removeAttribute("tabindex")
  }
}

// The document hears of no move of the focus within Bokeh's shadow root, but it hears of every key and click.
document.addEventListener("keydown", (event) => {
  restoreFocus()
  if (event.key === "Tab") forgetFocus()  // it may be leaving the page
  else noteFocus()
  setTimeout(() => document.activeElement !== document.body && noteFocus())
}, true)
document.addEventListener("pointerdown", forgetFocus, true)
document.addEventListener("click", noteFocus, true)
setInterval(restoreFocus, FOCUS_CHECK_MS)
