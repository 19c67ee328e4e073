"""What Bokeh's inputs lack, given once for the whole page."""

PAGE_SCRIPT = """<script>
// The arrow keys step a number field.
document.addEventListener("keydown", (event) => {
  const input = event.composedPath()[0], direction = {ArrowUp: 1, ArrowDown: -1}[event.key]
  const stepped = Number(input.value) + direction * parseFloat(getComputedStyle(input).getPropertyValue("--step"))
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
</script>"""
