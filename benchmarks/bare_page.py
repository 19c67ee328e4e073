"""The yardstick for the dashboard: a Panel page with a slider, a line of text and no charts."""

import panel as pn

slider = pn.widgets.FloatSlider(start=0, end=0.4, step=0.001, value=0.167, css_classes=["key-rule-beta"])
text = pn.pane.HTML(pn.bind('<div class="tile">{:.3f}</div>'.format, slider))
pn.Column(slider, text).servable()
