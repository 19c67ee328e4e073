// The arrow keys step a number field, unless its comma might mark thousands.
document.addEventListener("keydown", (event) => {
  const input = event.composedPath()[0], direction = {ArrowUp: 1, ArrowDown: -1}[event.key]
  if (!direction || !input.matches("input") || /^\s*[+-]?[1-9]\d{0,2},\d{3}\s*$/.test(input.value)) return
  const typed = Number(input.value.replace(",", "."))
  const stepped = typed + direction * parseFloat(getComputedStyle(input).getPropertyValue("--step"))
  if (!Number.isFinite(stepped)) return
  event.preventDefault()
  input.value = Number(stepped.toFixed(10))
  input.dispatchEvent(new Event("change"))
})

// A click on a checkbox's words switches it.
document.addEventListener("click", (event) => {
  const clicked = event.composedPath()[0], root = clicked.getRootNode()
  if (root.host?.classList.contains("bk-Checkbox") && !clicked.matches("input")) root.querySelector("input").click()
})
