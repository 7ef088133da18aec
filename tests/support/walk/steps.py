"""What a visitor can do in one step. A step that sets a control returns its name and its text."""

PRESETS = ("shell", "example1", "dispersal")
LESSONS = ("fates", "inside", "horizon")
_TYPED = {
    "amplitude": ("0.002", "0.003", "0.0045"),
    "degree": ("3", "5"),
    "t_end": ("30", "60"),
    "length_km": ("2", "10"),
    "coupling": ("0.5", "2"),
}
_VIEWS = {
    "disc": ("density", "u_tilde", "sky", "shape"),
    "history": ("mass", "centre", "potential"),
    "diagram": ("compactness", "log_g", "conformal"),
    "speed": ("1", "4"),
}


def _on(tab, selector, action, which=0):
    """Act on one of the elements that a visitor could reach, and return whether there was one."""
    return tab.get(f"""(() => {{
        const all = [...lab.querySelectorAll({selector!r})]
            .filter((each) => each.offsetWidth && !each.disabled);
        const it = all[{which} % all.length];
        const send = (type) => it.dispatchEvent(new Event(type, {{ bubbles: true }}));
        if (it) {{ send("pointerdown"); {action}; send("pointerup"); }}
        return Boolean(it);
    }})()""")


def _click(tab, selector, which=0):
    return _on(tab, selector, "it.click()", which)


def _select(tab, name, value):
    action = f"it.value = {value!r}; send('change')"
    return (name, value) if _on(tab, f"[data-control={name}] select:has([value='{value}'])", action) else None


def _box(tab, name):
    """Put the focus into a box with its text selected, if it can be typed into."""
    return _on(tab, f"[data-control={name}] .input", "it.focus(); it.select()")


def move_slider(tab, random):
    share = random.choice((0.1, 0.2, 0.3, 0.45))
    action = f"it.value = Number(it.min) + {share} * (it.max - it.min); send('input')"
    _on(tab, "[data-control=amplitude] [type=range]", action)


def type_number(tab, random):
    name = random.choice([*_TYPED])
    text = random.choice(_TYPED[name])
    if not _box(tab, name):
        return None
    tab.page.keyboard.insert_text(text)
    tab.page.keyboard.press(random.choice(("Enter", "Tab")))
    return name, text


def type_nonsense(tab, random):
    if _box(tab, "amplitude"):
        tab.page.keyboard.insert_text(random.choice(("abc", "1e99")))
        tab.page.keyboard.press("Enter")


def type_and_delete(tab, random):
    if _box(tab, "amplitude"):
        for key in ("End", "1", "Backspace", "Tab"):
            tab.page.keyboard.press(key)


def choose_preset(tab, random):
    return _select(tab, "preset", random.choice(PRESETS))


def choose_potential(tab, random):
    return _select(tab, "named_potential", random.choice(("none", "none", "quartic")))


def change_clock(tab, random):
    return _select(tab, "clock", random.choice(("distant", "centre")))


def move_time(tab, random):
    _on(
        tab,
        "#transport input, #method-transport input",
        f"it.value = {random.randrange(1001)}; send('input')",
    )


def press_transport(tab, random):
    _click(tab, "#transport :is(.toggle, .restart, .back, .forward, #reveal)", random.randrange(20))


def change_view(tab, random):
    name = random.choice([*_VIEWS])
    return _select(tab, name, random.choice(_VIEWS[name]))


def toggle_switch(tab, random):
    _click(tab, f"[data-control={random.choice(('predict', 'predict', 'log', 'more', 'moment'))}] input")


def enlarge(tab, random):
    _click(tab, ".enlarge", random.randrange(2))


def change_tab(tab, random):
    is_away = tab.get("lab.dataset.tab") != "collapse"
    name = "collapse" if is_away or random.random() < 0.5 else random.choice(("times", "method"))
    _click(tab, f"[data-opens={name}]")


def change_view_of_method(tab, random):
    _click(tab, ".views [name=method]", random.randrange(3))


def pin(tab, random):
    _click(tab, "[data-action=pin]")


def unpin(tab, random):
    _click(tab, "#pins button", random.randrange(4))


def open_or_close_lesson(tab, random):
    _click(tab, "#open-lessons")
    if tab.get("lab.querySelector('#gallery').open"):
        tab.wait("lab.querySelector('.covers button')")
        options = tab.get("[...lab.querySelectorAll('#lesson option')].map(({ value }) => value)")
        _click(tab, ".covers button", options.index(random.choice(LESSONS)))


def step_in_lesson(tab, random):
    if tab.get("lab.querySelector('#lesson select').value") in LESSONS:
        _click(tab, "#step-next, #step-back, #step-again", random.randrange(6))


WEIGHTS = {
    move_slider: 5,
    type_number: 3,
    type_nonsense: 1,
    type_and_delete: 1,
    choose_preset: 2,
    choose_potential: 1,
    change_clock: 3,
    move_time: 4,
    press_transport: 2,
    change_view: 3,
    toggle_switch: 2,
    enlarge: 1,
    change_tab: 2,
    change_view_of_method: 1,
    pin: 2,
    unpin: 2,
    open_or_close_lesson: 1,
    step_in_lesson: 2,
}
