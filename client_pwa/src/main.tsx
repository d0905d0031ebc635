import "./styles/base.css";
import "./styles/shell.css";
import "./styles/widgets.css";
import "./styles/forms.css";
import { render } from "preact";
import { t } from "./language";
import { App } from "./shell/App";
import { device, watchDevice } from "./shell/device";
import { Frame } from "./shell/Frame";
import { onRedraw, start } from "./shell/tablet";
import { Notice } from "./widgets/display";

const root = document.getElementById("app") as HTMLElement;

function showFailure(error: Error): void {
  const newer = error.name === "VersionError";
  const draw = () =>
    render(
      <Frame title="Fieldtally">
        <Notice tone="bad">{t(newer ? "app.newer_database" : "app.no_storage")}</Notice>
        <button type="button" class="button" onClick={device.update ?? (() => location.reload())}>
          {t("app.try_again")}
        </button>
      </Frame>,
      root,
    );
  onRedraw(draw);
  draw();
}

start()
  .finally(() => document.getElementById("opening")?.remove())
  .then(() => render(<App />, root), showFailure);
watchDevice();
