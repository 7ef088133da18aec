// Bokeh runs this when the session is ready, when it is lost, and for each packet. It tells connection.js.
export default function ({ courier, type }) {
  const page = location.search.includes("bokeh-reconnect") ? parent : window;
  page.collapseCourier ??= courier;
  page.dispatchEvent(new CustomEvent("collapse-courier", { detail: { courier, type } }));
}
