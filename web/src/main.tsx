import { render } from "preact";
import { report } from "./state/notices";
import { openAtStart } from "./state/opening";
import { App } from "./ui/App";
import "./styles/theme.css";
import "./styles/layout.css";
import "./styles/stage.css";
import "./styles/panels.css";

render(<App />, document.body);
openAtStart().catch(report);

if (import.meta.env.PROD && "serviceWorker" in navigator) {
  // Where the browser refuses, the page only lacks its offline copy.
  navigator.serviceWorker.register("./offline.js").catch(() => {});
}
