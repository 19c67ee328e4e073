// Watches the line to the server, and holds the tab's memory. connection.py gives it `ping`, `held`,
// `handed_back` and `largest_message`.

// Time is counted in beats and not by the clock, so that a page that was busy or asleep doesn't blame the server.
const BEAT_MS = 1000
const BEATS_UNTIL_LOST = 5
const BEATS_UNTIL_RELOAD = 30  // a server that answers other requests for this long has dropped the socket unannounced
const MEMORY = "omp-memory"

if (window.ompConnection) return
window.ompConnection = true

function stored() {
  try {
    const memory = JSON.parse(sessionStorage.getItem(MEMORY))
    return memory.address === location.search ? memory : {}
  } catch {
    return {}
  }
}

let entries = stored().entries ?? "{}"
let sentTooMuch = false
let addressRetry

function store() {
  try {
    sessionStorage.setItem(MEMORY, JSON.stringify({address: location.search, entries, sentTooMuch}))
  } catch {}  // storage is full or switched off, and the address and the autosave still hold the meeting
}

function hold() {
  const [address, latest] = held.tags
  entries = latest
  clearTimeout(addressRetry)
  try {
    // Panel's own location would push a history entry for every step of a slider.
    if (address && `?${address}` !== location.search) history.replaceState(null, "", `?${address}`)
  } catch {
    addressRetry = setTimeout(hold, 10000)  // Safari rations these calls
  }
  store()
}

// A modal dialog keeps the pointer and the keyboard from the page behind it, and gives the focus back afterwards.
const notice = document.createElement("dialog")
notice.className = "connection-lost"
notice.setAttribute("closedby", "none")
notice.innerHTML = `<style>
  .connection-lost { margin-top: 0; padding: 8px 18px; max-width: 90vw; font: 16px sans-serif; color: #1b2733;
    background: #fdf1e8; border: 2px solid #D55E00; border-radius: 0 0 6px 6px; outline: none; }
  .connection-lost::backdrop { background: none; }
  /* Bokeh's root has no box of its own to filter, so its children are filtered too. */
  body > [aria-disabled=true], body > [aria-disabled=true] > * { filter: grayscale(1); opacity: 0.4; }
</style><b>The server isn't answering, so these figures may be out of date.</b>
This page will carry on by itself when the server is back.`
notice.addEventListener("cancel", (event) => event.preventDefault())
document.body.append(notice)

function showLost(lost) {
  if (lost === notice.open) return
  for (const part of document.querySelectorAll("body > div")) {
    lost ? part.setAttribute("aria-disabled", "true") : part.removeAttribute("aria-disabled")
  }
  lost ? notice.showModal() : notice.close()
}

let socket = null
let closed = false
let leaving = false
let silentBeats = 0
let answeredBeats = 0
let asking = false

function heard() {
  silentBeats = answeredBeats = 0
  showLost(closed)
}

// Bokeh doesn't hand out its socket, which is the page's only one, so it is met as it sends.
const send = WebSocket.prototype.send
WebSocket.prototype.send = function (data) {
  if (socket === null) {
    socket = this
    socket.addEventListener("message", heard)
    socket.addEventListener("close", () => {
      closed = true
      showLost(true)
    })
  }
  if (data.length > largest_message) {
    sentTooMuch = true
    store()
  }
  send.call(this, data)
}

async function serverAnswers() {
  asking = true
  try {
    const options = {cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(4000)}
    return (await fetch(`${location.pathname.replace(/\/$/, "")}/metadata`, options)).status < 500
  } catch {
    return false
  } finally {
    asking = false
  }
}

async function beat() {
  if (!closed && silentBeats === 0) ping.tags = [(ping.tags[0] ?? 0) + 1]
  const uploading = !closed && socket?.bufferedAmount > 1e5
  if (!closed && ++silentBeats <= BEATS_UNTIL_LOST) return
  showLost(true)
  if (asking || leaving || uploading) return
  answeredBeats = (await serverAnswers()) ? answeredBeats + 1 : 0
  if (answeredBeats >= (closed ? 1 : BEATS_UNTIL_RELOAD)) {
    leaving = true
    location.reload()
  }
}

held.properties.tags.change.connect(hold)
setTimeout(() => {
  handed_back.tags = [entries, stored().sentTooMuch === true]
  store()
  setInterval(beat, BEAT_MS)
})
