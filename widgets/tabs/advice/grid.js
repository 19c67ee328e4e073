// Draws grid.py's cells. Panel supplies `cells` (the element), `data` (the parameters) and `state`.
const inputs = new Map(), edits = {}
let shape = "", latest = 0

function report(key, text, entered) {
  latest = Math.max(latest + 1, Date.now())
  edits[key] = [text, entered, latest]
  data.edits = JSON.stringify(edits)
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties))
}

function addInput(row, key, words) {
  const input = add(add(row, "td"), "input", {type: "text", name: key, title: words, ariaLabel: words, maxLength: 40})
  const enter = () => {
    input.isBeingTyped = false
    report(key, input.value, true)
  }
  input.oninput = () => {
    input.isBeingTyped = true
    report(key, input.value, false)
  }
  input.onblur = () => input.isBeingTyped && enter()
  input.addEventListener("keydown", (event) => event.key == "Enter" && enter())
  inputs.set(key, input)
}

function build({columns, years}) {
  inputs.clear()
  cells.replaceChildren()
  const table = add(cells, "table"), head = add(add(table, "thead"), "tr"), body = add(table, "tbody")
  add(head, "th", {textContent: "Year"})
  for (const [name, title] of columns) add(head, "th", {textContent: title, title: name})
  for (const year of years) {
    const row = add(body, "tr"), words = "Remove " + year
    const onclick = () => report(year + " remove", "", true)
    add(add(row, "th", {textContent: year}), "button", {textContent: "×", title: words, ariaLabel: words, onclick})
    for (const [name, title] of columns) addInput(row, year + " " + name, title + ", " + year)
  }
}

state.draw = () => {
  const {columns = [], years = [], texts = {}, unused = [], seen = 0} = JSON.parse(data.content)
  const wanted = JSON.stringify([columns, years])
  if (shape != wanted) build({columns, years})
  shape = wanted
  for (const [key, input] of inputs) {
    const text = texts[key] ?? ""
    const isOnItsWay = key in edits && edits[key][2] > seen
    if (!isOnItsWay && input.value != text) input.value = text
    input.classList.toggle("unused", unused.includes(key))
  }
}
state.draw()
