// The browser's half of notebook.py.

const LAYOUT = `
  <img alt="The run's field" title="Click to poke the run here">
  <div>
    <button name="go"></button>
    <button name="step">Step</button>
    <label class="wide">Timeline <input name="timeline" type="range" min="0" step="1"></label>
    <output name="clock"></output>
  </div>
  <div>
    <label>Field <select name="field"></select></label>
    <label>Limiter <select name="limiter"></select></label>
    <label class="wide">CFL <input name="cfl" type="range" min="-1" max="3" step="0.01"> <output name="number"></output></label>
    <label>A click gives <select name="poke">
      <option value="heat">heat</option><option value="kick">a kick</option><option value="loop">a loop</option>
    </select></label>
  </div>
  <output name="remark"></output>`;

const rounded = (value) => Number(value.toPrecision(3));

function offer(select, choices, chosen) {
  if ([...select.options].map((option) => option.value).join() !== choices.join()) {
    select.replaceChildren(...choices.map((choice) => new Option(choice, choice)));
  }
  if (select.dataset.chosen !== chosen) {
    select.value = select.dataset.chosen = chosen;
  }
}

// A slider is left alone from its first move until it is let go.
function place(slider, value) {
  if (!slider.dataset.held) {
    slider.value = value;
  }
}

function onRelease(slider, act) {
  slider.addEventListener("input", () => (slider.dataset.held = "yes"));
  slider.addEventListener("change", () => act(Number(slider.value)));
  for (const event of ["change", "pointerup", "blur"]) {
    slider.addEventListener(event, () => delete slider.dataset.held);
  }
}

function showControls(model, parts) {
  const controls = model.get("controls");
  parts.go.textContent = controls.state === "running" ? "Pause" : "Run";
  parts.clock.value = `${controls.state}, step ${controls.step}, t = ${rounded(controls.time)}`;
  parts.timeline.max = controls.last_step;
  place(parts.timeline, controls.step);
  place(parts.cfl, Math.log10(controls.cfl));
  if (!parts.cfl.dataset.held) {
    parts.number.value = rounded(controls.cfl);
  }
  offer(parts.field, controls.fields, model.get("field"));
  offer(parts.limiter, controls.limiters, controls.limiter);
  for (const part of Object.values(parts)) {
    part.disabled = controls.state === "ended";
  }
}

function showImage(model, image) {
  const old = image.src;
  image.src = URL.createObjectURL(new Blob([model.get("image")], { type: "image/png" }));
  URL.revokeObjectURL(old);
}

function listen(model, parts, image) {
  const send = (method, params) => model.send({ method, params });
  parts.go.onclick = () => send(model.get("controls").state === "running" ? "pause" : "resume");
  parts.step.onclick = () => send("step");
  parts.limiter.onchange = () => send("set", { "space.limiter": parts.limiter.value });
  parts.cfl.oninput = () => (parts.number.value = rounded(10 ** parts.cfl.value));
  onRelease(parts.cfl, (exponent) => send("set", { "time.cfl": rounded(10 ** exponent) }));
  onRelease(parts.timeline, (step) => send("rewind", { step }));
  parts.field.onchange = () => {
    model.set("field", parts.field.value);
    model.save_changes();
  };
  image.onclick = (event) => {
    const at = [event.offsetX / image.clientWidth, event.offsetY / image.clientHeight];
    send("perturb", { kind: parts.poke.value, at });
  };
}

function render({ model, el }) {
  el.classList.add("fluxrope");
  el.innerHTML = LAYOUT;
  const image = el.querySelector("img");
  const parts = Object.fromEntries([...el.querySelectorAll("[name]")].map((part) => [part.name, part]));
  listen(model, parts, image);

  const views = {
    image: () => showImage(model, image),
    controls: () => showControls(model, parts),
    field: () => showControls(model, parts),
    remark: () => (parts.remark.value = model.get("remark")),
  };
  for (const [name, show] of Object.entries(views)) {
    model.on(`change:${name}`, show);
    show();
  }
}

export default { render };
