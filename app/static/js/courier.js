// The Panel component's own script. It draws nothing, and only hands its model to connection.js.
export function render({ model }) {
  const page = location.search.includes("bokeh-reconnect") ? parent : window;
  page.collapseCourier = {
    send: (message) => model.send_msg(message),
    onPacket: (take) => model.on("msg:custom", take),
    onLost: (lost) => Bokeh.documents.forEach((each) => each.on_event("connection_lost", lost)),
  };
  page.dispatchEvent(new Event("collapse-courier"));
}
